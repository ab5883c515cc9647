import type { SpawnSyncReturns } from "node:child_process";
import path from "node:path";
import { fail } from "../issues/error.js";
import { isFile } from "../node/mudlib/load-program.js";
import { onDemand } from "../node/on-demand.js";
import { isWindows } from "../node/windows.js";
import { loadCrossSpawn } from "./load-cross-spawn.cjs";

const TAKES_LINE = /^(?:\S*\/)?(?:[nge]?vim?|vim\.\w+|nano|pico|emacs(?:client)?|joe|mg|micro|mcedit|kak)(?:\s|$)/;

/** In milliseconds. An editor with a window takes up to this long to hand the file over and return. */
const AT_ONCE = 2000;

function argumentsFor(editor: string, file: string, line: number | undefined): string[] {
  return line && TAKES_LINE.test(editor) ? [`+${line}`, file] : [file];
}

/** As in git, the variable is a shell command. The file's name is passed beside it, and never becomes part of it. */
function startInSh(editor: string, file: string, line: number | undefined): SpawnSyncReturns<Buffer> {
  const args = ["-c", `trap : INT QUIT; ${editor} "$@"`, "editor", ...argumentsFor(editor, file, line)];
  return onDemand("node:child_process").spawnSync("/bin/sh", args, { stdio: "inherit" });
}

/** A word may stand in single quotes too, as in git's settings. The path of a program alone needs no quotes. */
function wordsOf(editor: string): string[] {
  if (isFile(editor) || isFile(`${editor}.exe`)) return [editor];
  const words = editor.matchAll(/'([^']*)'|(?:"[^"]*"|[^ \t"])+/g);
  return Array.from(words, ([word, inSingleQuotes]) => inSingleQuotes ?? word.replaceAll('"', ""));
}

/** Node by itself starts no `.cmd`, which is what `code` is. */
function startOnWindows(editor: string, file: string, line: number | undefined): SpawnSyncReturns<Buffer> {
  const [program = editor, ...words] = wordsOf(editor);
  const args = [...words, ...argumentsFor(path.win32.parse(program).name.toLowerCase(), file, line)];
  return loadCrossSpawn().sync(program, args, { stdio: "inherit" });
}

/** Opens the user's editor, at a line if it takes `+LINE`. Throws unless it ends well. True if it returned at once. */
export function runEditor(file: string, line: number | undefined): boolean {
  const editor = process.env.VISUAL || process.env.EDITOR || (isWindows() ? "notepad" : "vi");
  // Ctrl-C is the editor's to handle while it runs. It also reaches us and the shell, whose trap the editor does not inherit.
  const ignore = (): void => {};
  const signals = isWindows() ? ["SIGINT"] : ["SIGINT", "SIGQUIT"];
  for (const name of signals) process.on(name, ignore);
  const start = performance.now();
  const { status, signal, error } = (isWindows() ? startOnWindows : startInSh)(editor, file, line);
  for (const name of signals) process.off(name, ignore);
  if (status === 0) return performance.now() - start < AT_ONCE;
  const ending = error?.message ?? (signal ? `it was ended by ${signal}` : `its exit status was ${status}`);
  fail("io", `the editor (${editor}) failed, so the file was not changed: ${ending}`);
}
