import path from "node:path";
import { findRoot } from "../../node/mudlib/init/driver.js";
import { initProject } from "../../node/mudlib/init/init.js";
import { describe } from "../../node/mudlib/init/report.js";
import { type Progress, Tree } from "../../node/mudlib/init/tree.js";
import { projectRootOf, readProject } from "../../node/mudlib/project.js";
import { isDirectory } from "../../node/mudlib/savefiles.js";
import { definesOf } from "../../node/mudlib/settings.js";
import { printJson } from "../../text/json/encode.js";
import { describeGit, placeInRepository, setUpGit } from "../git.js";
import { printIssues } from "../messages.js";
import { withProgress } from "../progress.js";
import type { Flags } from "../settings.js";
import { print, printLine } from "../terminal.js";

export function init(root: string | undefined, flags: Flags & { update?: boolean; git?: boolean }): number {
  const { dialect, encoding, includeDir: includeDirs, autoInclude, autoInherit } = flags;
  const defines = flags.define && definesOf(flags);
  const driverCheck = flags.driverCheck === false ? false : undefined;
  const given = { dialect, encoding, includeDirs, autoInclude, autoInherit, defines, driverCheck };
  const start = root ?? flags.root ?? ".";
  const { report, project } = withProgress((progress) => {
    const mudlib = flags.git && isDirectory(start) ? mudlibAt(start, progress) : undefined;
    // Outside a repository, nothing is to be written.
    if (mudlib) placeInRepository(mudlib);
    const project = mudlib && !flags.update ? readProject(mudlib) : undefined;
    return { project, report: project ? undefined : initProject(start, { given, update: flags.update }, progress) };
  });
  const described = report ?? project;
  const git = flags.git && described ? setUpGit(described.root, described.settings) : undefined;
  if (flags.json) print(`${printJson({ ...report, git })}\n`);
  else {
    printIssues("warning", report?.warnings ?? []);
    for (const line of [...(report ? describe(report) : []), ...(git ? describeGit(git) : [])]) printLine(line);
  }
  return 0;
}

/** `start` may lie in the mudlib, or above it. */
function mudlibAt(start: string, progress: Progress): string {
  return projectRootOf(start) ?? path.resolve(start, findRoot(Tree.list(path.resolve(start), progress))?.root ?? "");
}
