import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { fail, messageOf } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import type { SavedStrings } from "../tools/script.js";

export type Script = (variables: Record<string, unknown>, file: string, saved: SavedStrings) => unknown;

/** Runs a module, and gives its default export. */
export async function loadScript(file: string): Promise<Script> {
  if (!fs.existsSync(file)) fail("bad-option", `the script ${quote(file)} does not exist`);
  const module: { default?: unknown } = await import(pathToFileURL(path.resolve(file)).href).catch((error) =>
    fail("bad-option", `the script does not load: ${messageOf(error)}`, { file }),
  );
  // A module that was compiled to CommonJS has it one level down.
  const script = (module.default as typeof module | undefined)?.default ?? module.default;
  if (typeof script === "function") return script as Script;
  return fail("bad-option", "the script's default export must be a function: `export default (old) => { … }`", {
    file,
  });
}
