import { createRequire } from "node:module";

interface BuiltIns {
  "node:child_process": typeof import("node:child_process");
  "node:crypto": typeof import("node:crypto");
  "node:os": typeof import("node:os");
  "node:tty": typeof import("node:tty");
  "node:zlib": typeof import("node:zlib");
}

/** Loads a part of Node when it is first needed. Most runs need none of these, and each would slow every start. */
export function onDemand<Name extends keyof BuiltIns>(name: Name): BuiltIns[Name] {
  // Any path serves for Node's own modules, and a CommonJS bundle has no `import.meta.url`.
  return createRequire(process.execPath)(name);
}
