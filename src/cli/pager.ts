import { fail } from "../issues/error.js";
import { onDemand } from "../node/on-demand.js";
import { errorCode } from "../node/system-errors.js";
import { isWindows } from "../node/windows.js";
import { print } from "./terminal.js";

/** The shell's statuses for a command that it cannot run or find. */
const NOT_RUN = [126, 127];
/** From here on, a status means that a signal ended the command, as Ctrl-C does. */
const SIGNALLED = 128;

/** Whether these lines, which have no colours yet, leave no room on the terminal for the prompt. */
export function overflowsTerminal(lines: readonly string[]): boolean {
  const [rows, columns] = [process.stdout.rows || 24, process.stdout.columns || 80];
  return lines.reduce((used, line) => used + (Math.ceil(line.length / columns) || 1), 0) >= rows;
}

/** Shows a text in `$PAGER`. Without a pager that starts, it is printed. */
export function page(text: string): void {
  const pager = process.env.PAGER ?? (isWindows() ? "" : "less 2>/dev/null");
  if (pager.trim() === "" || process.env.TERM === "dumb") {
    print(text);
    return;
  }
  // Ctrl-C is the pager's to handle while it runs.
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  const { status, error } = onDemand("node:child_process").spawnSync(isWindows() ? pager : `trap : INT; ${pager}`, {
    shell: true,
    input: text,
    stdio: ["pipe", "inherit", "inherit"],
    // As in git, these let colours through, and leave the text on the screen.
    env: { LESS: "FRX", LV: "-c", ...process.env },
  });
  process.off("SIGINT", ignore);
  // A pager that is left early closes the pipe.
  if (NOT_RUN.includes(status ?? 0) || (error && errorCode(error) !== "EPIPE")) print(text);
  else if (status && status < SIGNALLED)
    fail("io", `the pager ended with status ${status}; PAGER=cat does without one`);
}
