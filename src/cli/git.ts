// Sets git up to compare and merge a mudlib's savefiles.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../issues/error.js";
import { isThere, onDisk } from "../node/file-names.js";
import { picomatch } from "../node/mudlib/globs.js";
import type { ProjectSettings } from "../node/mudlib/project.js";
import { onDemand } from "../node/on-demand.js";
import { withIoErrors } from "../node/system-errors.js";
import { SAVEFILE_ENDING } from "../node/walk.js";
import { quoteForSh } from "./shell.js";

export interface GitSetup {
  /** The attributes file, and the lines that were added to it. */
  file: string;
  attributes: string[];
  /** The keys that were set in the repository's configuration. */
  config: string[];
}

/** `fine` is the highest exit status that is no failure. */
function git(directory: string, args: string[], fine = 0): string {
  const { error, status, stdout, stderr } = onDemand("node:child_process").spawnSync("git", args, {
    cwd: directory,
    encoding: "utf8",
  });
  if (error) fail("io", `git could not be started: ${error.message}`);
  if (status === null || status > fine) fail("io", `git says: ${stderr.trim().split("\n")[0]}`);
  return stdout.replace(/\n$/, "");
}

/** The directory's path from the top of its repository, which is empty at the top. It throws if there is none. */
export function placeInRepository(directory: string): string {
  return git(directory, ["rev-parse", "--show-prefix"]).replace(/\/$/, "");
}

/** In git's syntax, which has no alternatives: a pattern with those becomes all such endings below its directory. */
function patternsFor({ programs = {} }: ProjectSettings): string[] {
  const others = Object.keys(programs).flatMap((given) => {
    const pattern = given.replace(/^\/+/, "");
    const ending = /\.([\w-]+|[{@(][\w,|.()-]+[})])$/.exec(pattern)?.[1];
    if (ending === undefined || SAVEFILE_ENDING.test(pattern)) return [];
    if (!/[{(|]/.test(pattern.replace(/\\./g, ""))) return [`/${pattern}`];
    const { base } = picomatch.scan(pattern);
    return (ending.match(/[\w.-]+/g) ?? []).map((one) => path.posix.join("/", base, `**/*.${one}`));
  });
  return [...new Set(["*.o", "*.o.gz", ...others])].map((one) => (/[\s"]/.test(one) ? JSON.stringify(one) : one));
}

function addLines(file: string, wanted: readonly string[]): string[] {
  return withIoErrors("add to the file", file, () => {
    const old = isThere(file) ? fs.readFileSync(onDisk(file), "utf8") : "";
    const present = new Set(old.split("\n").map((line) => line.trim()));
    const added = wanted.filter((line) => !present.has(line));
    const newline = old.includes("\r\n") ? "\r\n" : "\n";
    const lines = old === "" || old.endsWith("\n") ? added : ["", ...added];
    if (added.length > 0) fs.appendFileSync(onDisk(file), lines.join(newline) + newline);
    return added;
  });
}

export function setUpGit(root: string, settings: ProjectSettings): GitSetup {
  const place = placeInRepository(root);
  // Each mudlib of a repository has its own settings, and so its own driver.
  const spelt = place.replace(/[^A-Za-z\d/.]/g, (unit) => `_${unit.charCodeAt(0).toString(16)}`).replaceAll("/", "-");
  const driver = place === "" ? "lpcsave" : `lpcsave-${spelt}`;
  // Git runs both commands at the top, and in sh even on Windows. It stops if a conversion fails, so a damaged file is passed on as it is.
  const wanted = {
    [`diff.${driver}.textconv`]: `f() { lpcsave textconv --root ${quoteForSh(place.replace(/^-/, "./-") || ".")} -- "$1" 2>/dev/null || cat -- "$1"; }; f`,
    [`merge.${driver}.name`]: "LPC savefiles, value by value",
    [`merge.${driver}.driver`]: "lpcsave merge --git=%P -- %O %A %B",
  };
  const stale = Object.entries(wanted).filter(([key, value]) => git(root, ["config", "--local", key], 1) !== value);
  for (const [key, value] of stale) git(root, ["config", "--local", "--replace-all", key, value]);
  const file = path.relative(".", path.join(root, ".gitattributes"));
  const lines = patternsFor(settings).map((pattern) => `${pattern} diff=${driver} merge=${driver} -text`);
  return { file, attributes: addLines(file, lines), config: stale.map(([key]) => key) };
}

export function describeGit({ file, attributes, config }: GitSetup): string[] {
  if (attributes.length + config.length === 0) return ["Git is set up already."];
  return [
    ...(attributes.length > 0 ? [`Added to ${file}, which is to be committed:`] : []),
    ...attributes.map((line) => `  ${line}`),
    ...(config.length > 0 ? ["Set up git's diff and merge. Each clone needs `lpcsave init --git` once."] : []),
  ];
}
