// A command as it was typed, and whether it is the same as that of an earlier run.

import fs from "node:fs";
import path from "node:path";
import { digestOf } from "../node/digest.js";
import { onDisk, realPath } from "../node/file-names.js";
import type { Run, Task } from "../node/undo/journal.js";
import { slashed } from "../node/walk.js";
import { withoutValues } from "./secrets.js";
import { inDirectory, quoteForShell } from "./shell.js";

export interface Invocation {
  /** All that followed `lpcsave`. */
  words: readonly string[];
  name: string;
  operands: readonly string[];
  options: Record<string, unknown>;
}

/** These options have no say in what becomes of a file. */
const INCIDENTAL = ["write", "quiet", "json", "backupDir"];

/** An option keeps its dashes in front of the quotes. */
function quoted(word: string): string {
  const option = /^--[\w-]+=/.exec(word)?.[0] ?? "";
  return option + quoteForShell(word.slice(option.length));
}

export function commandLine(words: readonly string[]): string {
  return ["lpcsave", ...words.map((word) => (/^-[\w=.-]*$/.test(word) ? word : quoted(word)))].join(" ");
}

/** `mudlib` is what a command without paths works on. Paths are spelt from `root`, so that a mudlib can move. */
export function taskOf({ name, operands, options }: Invocation, root: string, mudlib: string | undefined): Task {
  const resolved = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(resolved);
    return typeof value === "string" && fs.existsSync(onDisk(value)) ? slashed(root, realPath(value)) || "." : value;
  };
  const decisive = Object.keys(options)
    .filter((option) => !INCIDENTAL.includes(option))
    .sort()
    .map((option) => [option, resolved(options[option])]);
  const meaning = digestOf(JSON.stringify([name, resolved(operands.length > 0 ? operands : [mudlib]), decisive]));
  return { directory: resolved(".") as string, meaning };
}

/** The same words in the same directory are the same command, and so is another spelling of the same paths and options. */
export function isCommandOf(run: Run, invocation: Invocation, mudlib: string | undefined): boolean {
  const { directory, meaning } = taskOf(invocation, run.root, mudlib);
  if (meaning === run.task?.meaning) return true;
  // What a plain `undo` means depends on the runs before it.
  const hasSameWords = run.undoes === undefined && commandLine(run.command) === commandLine(invocation.words);
  return hasSameWords && directory === run.task?.directory;
}

/** The run's command, as it is typed in the working directory, but for its values. */
export function commandToFinish({ command, root, task, undoes }: Run): string {
  const directory = path.relative(realPath("."), path.resolve(root, task?.directory ?? "."));
  const isPlainUndo = undoes !== undefined && !command.includes(`${undoes}`);
  const line = commandLine(isPlainUndo ? [...command, `${undoes}`] : withoutValues(command).words);
  return directory === "" ? line : inDirectory(directory, line);
}
