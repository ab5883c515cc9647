import { fail } from "../issues/error.js";
import { onDemand } from "../node/on-demand.js";

const TAKES_LINE = /^(?:\S*\/)?(?:[nge]?vim?|vim\.\w+|nano|pico|emacs(?:client)?|joe|mg|micro|mcedit|kak)(?:\s|$)/;

/** Opens the user's editor, at a line if it is one that takes `+LINE`. Throws unless it ends well. */
export function runEditor(file: string, line: number | undefined): void {
  const isWindows = process.platform === "win32";
  const editor = process.env.VISUAL || process.env.EDITOR || (isWindows ? "notepad" : "vi");
  const args = line && TAKES_LINE.test(editor) ? [`+${line}`, file] : [file];
  // Ctrl-C is the editor's to handle while it runs.
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  // As in git, the variable is a shell command. The file's name is passed beside it, and never becomes part of it.
  const [command, ...words] = isWindows ? [editor, ...args] : ["/bin/sh", "-c", `${editor} "$@"`, "editor", ...args];
  const { status, signal, error } = onDemand("node:child_process").spawnSync(command as string, words, {
    stdio: "inherit",
  });
  process.off("SIGINT", ignore);
  if (status === 0) return;
  const ending = error?.message ?? (signal ? `it was ended by ${signal}` : `its exit status was ${status}`);
  fail("io", `the editor (${editor}) failed, so the file was not changed: ${ending}`);
}
