import type { Progress } from "../node/mudlib/init/tree.js";
import { printError, stderrIsTerminal } from "./terminal.js";

const PROGRESS_INTERVAL = 100;

/** Shows on a terminal how far some work has come, and clears the line afterwards. */
export function withProgress<T>(work: (progress: Progress) => T): T {
  const showsProgress = stderrIsTerminal();
  let lastProgress = Date.now();
  try {
    return work((activity, done, total) => {
      if (!showsProgress || Date.now() - lastProgress < PROGRESS_INTERVAL) return;
      lastProgress = Date.now();
      printError(`\r${activity}: ${done}${total === undefined ? "" : ` of ${total}`}\x1b[K`);
    });
  } finally {
    if (showsProgress) printError("\r\x1b[K");
  }
}
