import { initProject } from "../../node/mudlib/init/init.js";
import { describe } from "../../node/mudlib/init/report.js";
import { definesOf } from "../../node/mudlib/settings.js";
import { printJson } from "../../text/json/encode.js";
import { printIssues } from "../messages.js";
import { withProgress } from "../progress.js";
import type { Flags } from "../settings.js";
import { print, printLine } from "../terminal.js";

export function init(root: string | undefined, flags: Flags & { update?: boolean }): number {
  const { dialect, encoding, includeDir: includeDirs, autoInclude, autoInherit } = flags;
  const defines = flags.define && definesOf(flags);
  const driverCheck = flags.driverCheck === false ? false : undefined;
  const given = { dialect, encoding, includeDirs, autoInclude, autoInherit, defines, driverCheck };
  const report = withProgress((progress) =>
    initProject(root ?? flags.root ?? ".", { given, update: flags.update }, progress),
  );
  if (flags.json) print(`${printJson(report)}\n`);
  else {
    printIssues("warning", report.warnings);
    for (const line of describe(report)) printLine(line);
  }
  return 0;
}
