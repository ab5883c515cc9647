// Whoever could read a file must be able to read the one that replaces it. Node knows no access lists, so `ls` and `cp` help.
import fs from "node:fs";
import path from "node:path";
import { fail, type Issue } from "../../issues/error.js";
import { onDisk, realPath } from "../file-names.js";
import { onDemand } from "../on-demand.js";
import { hasCode } from "../system-errors.js";

const [ANY_WRITES, GROUP_READS, OTHERS_READ] = [0o222, 0o040, 0o004];
/** `ls` marks an access list with a `+`, which on macOS an `@` may hide. */
const MARKED = /^[-d][-\w]{9}[+@]/m;

const directoriesWithLists = new Map<string, boolean>();
const groupsOfUsers = new Map<number, string[]>();

/** What was learned of lists and groups holds for one run. */
export function forgetAccess(): void {
  directoriesWithLists.clear();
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
function mayHaveList(file: string): boolean {
  const directory = path.dirname(file);
  const has = directoriesWithLists.get(directory) ?? MARKED.test(runTool("ls", ["-lanqH"], [directory]).output);
  directoriesWithLists.set(directory, has);
  return has;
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
  if (process.platform === "win32") return [];
  if (mayHaveList(old)) {
    const { problem } = runTool("cp", ["-p"], [old, fresh]);
    if (problem !== undefined) fail("io", `the file's access list cannot be kept, so it is not changed: ${problem}`);
    fs.truncateSync(onDisk(fresh));
  }
  const [before, after] = [old, fresh].map((file) => fs.statSync(onDisk(file))) as [fs.Stats, fs.Stats];
  const [keepsOwner, keepsGroup] = [before.uid === after.uid, before.gid === after.gid];
  if (keepsOwner && keepsGroup) return [];
  const lost = [keepsOwner ? [] : `owner (${before.uid})`, keepsGroup ? [] : `group (${before.gid})`].flat();
  const problem = `the file's ${lost.join(" and ")} cannot be kept`;
  const groupReads = (before.mode & GROUP_READS) !== 0;
  const shutsOut = (!keepsGroup && groupReads) || (!keepsOwner && !(groupReads && isMember(before.uid, after.gid)));
  if (shutsOut && !(before.mode & OTHERS_READ))
    fail("io", `${problem}, and the driver might not read it then; run this as the MUD's user, or as root`);
  return [{ code: "io", message: `${problem}; whoever could read it still can` }];
}
