import { createRequire } from "node:module";

interface Modules {
  "iconv-lite": typeof import("iconv-lite");
  picomatch: typeof import("picomatch");
  "node:tty": typeof import("node:tty");
  "node:zlib": typeof import("node:zlib");
  "node:child_process": typeof import("node:child_process");
}

/** Loads a module when it is first needed. Most runs need none of these, and each would slow every start. */
export function onDemand<Name extends keyof Modules>(name: Name): Modules[Name] {
  return createRequire(import.meta.url)(name);
}
