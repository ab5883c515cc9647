// cmd.exe and PowerShell leave `*` and `?` to the program. Elsewhere the shell has expanded them.
import path from "node:path";
import type { Command } from "commander";
import { counted, fail } from "../issues/error.js";
import { isThere, namesIn } from "../node/file-names.js";
import { isDirectory } from "../node/mudlib/savefiles.js";
import { isWindows } from "../node/windows.js";

const WILDCARD = /[*?]/;
/** These arguments name no file. `path` is the way to a value, in which `[*]` has a meaning of its own. */
const NO_FILES = ["path", "to-path", "value", "text", "run", "replace old", "replace new"];

/** As in sh, a wildcard does not match a dot at the start of a name. */
function matcherFor(part: string): RegExp {
  const source = part
    .replace(/[$()+.[\]^{|}]/g, "\\$&")
    .replaceAll("?", ".")
    .replace(/\*+/g, ".*");
  return new RegExp(`^${part.startsWith(".") ? "" : "(?!\\.)"}${source}$`, "isu");
}

function matchesOf(pattern: string): string[] {
  // The root may be `\\?\C:\`. The dot keeps `C:` from becoming `C:\`.
  const { root } = path.parse(pattern);
  let found = [`${root}.`];
  for (const part of pattern.slice(root.length).split(/[\\/]/)) {
    const matcher = matcherFor(part);
    found = found
      .filter((directory) => isDirectory(path.resolve(directory)))
      .flatMap((directory) => {
        const names = WILDCARD.test(part) ? namesIn(directory).filter((name) => matcher.test(name)) : [part];
        return names.sort().map((name) => path.join(directory, name));
      });
  }
  return found.filter(isThere);
}

/** The command's operands. On Windows, a file's name with wildcards gives way to its matches, if it has any. */
export function operandsOf(command: Command): string[] {
  const { args, registeredArguments } = command;
  if (!isWindows()) return args;
  // `get` takes any number of files before its last operand.
  const isGet = command.name() === "get";
  return args.flatMap((word, index) => {
    const argument =
      registeredArguments[isGet ? Number(index === args.length - 1) : index] ?? registeredArguments.at(-1);
    const name = argument?.name();
    const isFile = !NO_FILES.some((other) => other === name || other === `${command.name()} ${name}`);
    const matches = isFile && WILDCARD.test(word) ? matchesOf(word) : [];
    if (matches.length > 1 && !isGet && !argument?.variadic)
      fail("bad-option", `${word} matches ${counted(matches.length, "file")}, but ${command.name()} takes one there`);
    return matches.length > 0 ? matches : [word];
  });
}
