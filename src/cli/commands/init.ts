import { initProject } from "../../node/mudlib/init/init.js";
import { describe, type InitReport } from "../../node/mudlib/init/report.js";
import { definesOf } from "../../node/mudlib/settings.js";
import { printJson } from "../../text/json/encode.js";
import { printIssues } from "../messages.js";
import type { Flags } from "../settings.js";
import { print, printError, printLine, stderrIsTerminal } from "../terminal.js";

const PROGRESS_INTERVAL = 100;

export function init(root: string | undefined, flags: Flags & { update?: boolean }): number {
  const { dialect, encoding, includeDir: includeDirs, autoInclude, autoInherit } = flags;
  const defines = flags.define && definesOf(flags);
  const driverCheck = flags.driverCheck === false ? false : undefined;
  const given = { dialect, encoding, includeDirs, autoInclude, autoInherit, defines, driverCheck };
  const showsProgress = stderrIsTerminal();
  let lastProgress = Date.now();
  let report: InitReport;
  try {
    report = initProject(root ?? flags.root ?? ".", { given, update: flags.update }, (activity, done, total) => {
      if (!showsProgress || Date.now() - lastProgress < PROGRESS_INTERVAL) return;
      lastProgress = Date.now();
      printError(`\r${activity}: ${done}${total === undefined ? "" : ` of ${total}`}\x1b[K`);
    });
  } finally {
    if (showsProgress) printError("\r\x1b[K");
  }
  if (flags.json) print(`${printJson(report)}\n`);
  else {
    printIssues("warning", report.warnings);
    for (const line of describe(report)) printLine(line);
  }
  return 0;
}
