// Whoever could read a file must be able to read the one that replaces it. Node knows no access lists, so system tools help.

import fs from "node:fs";
import path from "node:path";
import { fail, type Issue } from "../../issues/error.js";
import { onDisk, realPath } from "../file-names.js";
import { onDemand } from "../on-demand.js";
import { hasCode } from "../system-errors.js";
import { isWindows } from "../windows.js";

const [ANY_WRITES, GROUP_BITS, GROUP_READS, OTHERS_READ] = [0o222, 0o070, 0o040, 0o004];
/** `ls` marks an access list with a `+`, which on macOS an `@` may hide. */
const MARKED = /^[-d][-\w]{9}[+@]/m;
const HAS_LIST = /^-[-\w]{9}\+/gm;

/** Whether a directory, or a file in it, has an access list. */
type Lists = "some" | "none" | "unknown";

const listsInDirectories = new Map<string, Lists>();
const groupsOfUsers = new Map<number, string[]>();

/** What was learned of lists and groups holds for one run. */
export function forgetAccess(): void {
  listsInDirectories.clear();
  groupsOfUsers.clear();
}

/** A name that is not UTF-8 cannot be an argument, so such a file is handed over open. */
function runTool(command: string, flags: string[], files: string[] = []): { output: string; problem?: string } {
  const descriptors: number[] = [];
  try {
    const names = files.map((file) =>
      typeof onDisk(file) === "string" ? file : `/dev/fd/${2 + descriptors.push(fs.openSync(onDisk(file), "r"))}`,
    );
    const { status, signal, stdout, stderr, error } = onDemand("node:child_process").spawnSync(
      command,
      [...flags, ...names],
      {
        stdio: ["ignore", "pipe", "pipe", ...descriptors],
        encoding: "utf8",
        maxBuffer: Number.POSITIVE_INFINITY,
      },
    );
    // Ctrl-C reaches the tool too, while the run goes on to finish its file.
    if (signal === "SIGINT" || signal === "SIGHUP" || signal === "SIGTERM") return runTool(command, flags, files);
    return { output: stdout ?? "", ...(status !== 0 && { problem: error?.message ?? stderr.trim() }) };
  } finally {
    for (const descriptor of descriptors) fs.closeSync(descriptor);
  }
}

/** One listing serves all the files of a directory, whose own list a new file would inherit. */
function listsIn(directory: string): Lists {
  let lists = listsInDirectories.get(directory);
  if (lists === undefined) {
    // Busybox's `ls` marks no list. It also fails on -q, so its silence is not taken for "none".
    const { output, problem } = runTool("ls", ["-lanqH"], [directory]);
    lists = MARKED.test(output) ? "some" : problem === undefined ? "none" : "unknown";
    listsInDirectories.set(directory, lists);
  }
  return lists;
}

function refuseLoss(problem: string | undefined): void {
  if (problem !== undefined) fail("io", `the file's access list cannot be kept, so it is not changed: ${problem}`);
}

function readList(file: string): ReturnType<typeof runTool> {
  return runTool("getfacl", ["-cnE"], [file]);
}

/** False if the files' lists differ afterwards. Busybox's `cp` copies none, and does not say so. */
function copyListWithCp(old: string, fresh: string): boolean {
  refuseLoss(runTool("cp", ["-p"], [old, fresh]).problem);
  fs.truncateSync(onDisk(fresh));
  const withLists = runTool("ls", ["-lnqL"], [old, fresh]).output.match(HAS_LIST)?.length ?? 0;
  // The new file's list may be the one that it inherited from the directory.
  return withLists === 0 || (withLists === 2 && readList(old).output === readList(fresh).output);
}

/** `ls` and `cp` come first, because many systems have no `getfacl`. */
function carryList(old: string, fresh: string): Issue[] {
  const lists = listsIn(path.dirname(old));
  if (lists === "none" || (lists === "some" && copyListWithCp(old, fresh))) return [];
  const { output, problem } = readList(old);
  if (problem === undefined) {
    refuseLoss(runTool("setfacl", ["--set", output.trim().replaceAll("\n", ",")], [fresh]).problem);
    return [];
  }
  if (lists === "some") refuseLoss("cp does not copy it; install getfacl and setfacl");
  // The group's bits are the most that a list can grant, so without them nothing is lost.
  if (!(fs.statSync(onDisk(old)).mode & GROUP_BITS)) return [];
  const message =
    "if the file had an access list, it is lost and the file's group may have gained access; install getfacl and setfacl to keep such lists";
  return [{ code: "io", message }];
}

function isMember(user: number, group: number): boolean {
  const groups = groupsOfUsers.get(user) ?? runTool("id", ["-G", `${user}`]).output.split(/\s+/);
  groupsOfUsers.set(user, groups);
  return groups.includes(`${group}`);
}

/** A rename needs no leave from the file itself, so its mode has to be asked. That holds for root too. */
export function refuseUnwritable(file: string): void {
  const stats = fs.statSync(onDisk(file));
  if (!stats.isFile()) fail("io", "only a regular file can be replaced");
  if (!(stats.mode & ANY_WRITES)) fail("io", "the file is read-only, so it is not changed; chmod u+w allows it");
  refuseClosed(file, "the file is read-only to you");
  // The file that replaces it is made beside it.
  refuseClosed(path.dirname(realPath(file)), "the file is in a directory that is read-only to you");
}

function refuseClosed(place: string, problem: string): void {
  try {
    fs.accessSync(onDisk(place), fs.constants.W_OK);
  } catch (error) {
    if (!hasCode(error, ["EACCES", "EPERM"])) throw error;
    fail("io", `${problem}, so it is not changed; run this as the MUD's user`);
  }
}

/**
 * Gives the empty file `fresh` the access list of `old`, whose owner and group it has already where that was allowed.
 * Throws if the driver might not read it, and warns of any other difference. Both paths are absolute.
 */
export function carryAccess(old: string, fresh: string): Issue[] {
  if (isWindows()) return [];
  const warnings = carryList(old, fresh);
  const [before, after] = [old, fresh].map((file) => fs.statSync(onDisk(file))) as [fs.Stats, fs.Stats];
  const [keepsOwner, keepsGroup] = [before.uid === after.uid, before.gid === after.gid];
  if (keepsOwner && keepsGroup) return warnings;
  const lost = [keepsOwner ? [] : `owner (${before.uid})`, keepsGroup ? [] : `group (${before.gid})`].flat();
  const problem = `the file's ${lost.join(" and ")} cannot be kept`;
  const groupReads = (before.mode & GROUP_READS) !== 0;
  const shutsOut = (!keepsGroup && groupReads) || (!keepsOwner && !(groupReads && isMember(before.uid, after.gid)));
  if (shutsOut && !(before.mode & OTHERS_READ))
    fail("io", `${problem}, and the driver might not read it then; run this as the MUD's user, or as root`);
  return [...warnings, { code: "io", message: `${problem}; whoever could read it still can` }];
}
