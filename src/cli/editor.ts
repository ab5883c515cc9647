import { fail } from "../issues/error.js";
import { onDemand } from "../node/on-demand.js";

const TAKES_LINE = /^(?:\S*\/)?(?:[nge]?vim?|vim\.\w+|nano|pico|emacs(?:client)?|joe|mg|micro|mcedit|kak)(?:\s|$)/;

/** In milliseconds. An editor with a window takes up to this long to hand the file over and return. */
const AT_ONCE = 2000;

/** Opens the user's editor, at a line if it takes `+LINE`. Throws unless it ends well. True if it returned at once. */
export function runEditor(file: string, line: number | undefined): boolean {
  const isWindows = process.platform === "win32";
  const editor = process.env.VISUAL || process.env.EDITOR || (isWindows ? "notepad" : "vi");
  const args = line && TAKES_LINE.test(editor) ? [`+${line}`, file] : [file];
  // Ctrl-C is the editor's to handle while it runs. It also reaches us and the shell, whose trap the editor does not inherit.
  const ignore = (): void => {};
  const signals = isWindows ? ["SIGINT"] : ["SIGINT", "SIGQUIT"];
  for (const name of signals) process.on(name, ignore);
  const start = performance.now();
  // As in git, the variable is a shell command. The file's name is passed beside it, and never becomes part of it.
  const [command, ...words] = isWindows
    ? [editor, ...args]
    : ["/bin/sh", "-c", `trap : INT QUIT; ${editor} "$@"`, "editor", ...args];
  const { status, signal, error } = onDemand("node:child_process").spawnSync(command as string, words, {
    stdio: "inherit",
  });
  for (const name of signals) process.off(name, ignore);
  if (status === 0) return performance.now() - start < AT_ONCE;
  const ending = error?.message ?? (signal ? `it was ended by ${signal}` : `its exit status was ${status}`);
  fail("io", `the editor (${editor}) failed, so the file was not changed: ${ending}`);
}
