// Keeps two commands from changing the files of one directory at the same time, and two exclusive stores from owning it.
// The lock is in that directory, because whoever can replace a file can write there, whatever mudlib they take it to be in.

import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { isThere, onDisk, realPath } from "../file-names.js";
import { onDemand } from "../on-demand.js";
import { pause } from "../read-file.js";
import { errorCode } from "../system-errors.js";
import { removeQuietly, temporaryIn } from "./temporary.js";

/** A lock is an empty file, named as its holder's temporary files are, with that process's start time and host added. */
const LOCK = /^(?<writer>\.lpcsave-(?<pid>\d+)-\w*_)\d+\.(?<start>\d*)\.(?<host>\w*)\.(?<kind>lock|owner)$/;
type Holder = Record<"writer" | "pid" | "start" | "host" | "kind", string>;

/** In milliseconds. A holder whose process cannot be seen from here counts as gone once it stops touching its locks. */
const [TOUCH_INTERVAL, EXPIRY] = [2000, 10_000];
const [RETRIES, LONGEST_PAUSE] = [3, 30];

function orUndefined<T>(systemCall: () => T): T | undefined {
  try {
    return systemCall();
  } catch {
    return undefined;
  }
}

/** Names the place in which process ids mean the same. On Linux each container and each boot is another. */
function thisHost(): string {
  const onLinux = (): string =>
    fs.readFileSync("/proc/sys/kernel/random/boot_id", "latin1") + fs.readlinkSync("/proc/self/ns/pid");
  return (orUndefined(onLinux) ?? onDemand("node:os").hostname()).replace(/\W/g, "").slice(0, 64);
}

/** Only Linux tells. The start time distinguishes a process from a later one with the same id. */
function processStatus(pid: number | string): { start: string; isZombie: boolean } | undefined {
  const line = orUndefined(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = line?.slice(line.lastIndexOf(")") + 2).split(" ");
  return fields && { start: fields[19] ?? "", isZombie: fields[0] === "Z" };
}

function processExists(pid: string): boolean {
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

export class DirectoryLocks {
  private readonly host = thisHost();
  private readonly start = processStatus(process.pid)?.start ?? "";
  /** The lock files, by their directories. */
  private readonly held = new Map<string, string>();
  private readonly timer = setInterval(() => this.touch(), TOUCH_INTERVAL).unref();

  /** A command takes a `lock`, and a store is an `owner`. Neither kind keeps the other out. */
  constructor(private readonly kind: "lock" | "owner" = "lock") {}

  /** Locks the directories of these files. `wait` is called each time that one is found locked, and may throw. */
  async take(files: readonly string[], wait: (directory: string, pid: string) => Promise<void>): Promise<void> {
    const directories = new Set(files.flatMap((file) => orUndefined(() => path.dirname(realPath(file))) ?? []));
    // All commands lock in one order, so no two can wait for each other.
    for (const directory of [...directories].sort()) {
      // Where no lock can be made no file can be replaced either, and each will say why.
      const attempt = (): Holder | undefined => orUndefined(() => this.tryToLock(directory));
      for (let holder = attempt(); holder; holder = attempt()) await wait(directory, holder.pid);
    }
  }

  /** Locks a directory, or throws if it has a holder. */
  takeNow(directory: string): void {
    let holder = this.tryToLock(directory);
    // Two that came at once may both have stepped back.
    for (let attempt = 0; holder && attempt < RETRIES; attempt++) {
      pause(Math.random() * LONGEST_PAUSE);
      holder = this.tryToLock(directory);
    }
    if (!holder) return;
    const elsewhere = ` of another machine or container; if that has crashed, its lock ends within ${EXPIRY / 1000} seconds`;
    fail(
      "io",
      `another exclusive store has it open, in process ${holder.pid}${holder.host === this.host ? "" : elsewhere}`,
    );
  }

  /** True if another command took this one for gone, as it may after a long suspension. */
  hasLost(file: string): boolean {
    const lock = orUndefined(() => this.held.get(path.dirname(realPath(file))));
    return lock !== undefined && !isThere(lock);
  }

  release(): void {
    clearInterval(this.timer);
    for (const lock of this.held.values()) removeQuietly(lock);
    this.held.clear();
  }

  /** Each command makes its own lock before it looks for others, so of two that come at once, at least one steps back. */
  private tryToLock(directory: string): Holder | undefined {
    const own = temporaryIn(directory).replace(/\.tmp$/, `.${this.start}.${this.host}.${this.kind}`);
    fs.closeSync(fs.openSync(onDisk(own), "wx"));
    const names = (orUndefined(() => fs.readdirSync(onDisk(directory))) ?? []).filter((name) => name.startsWith("."));
    for (const name of names) {
      const holder = LOCK.exec(name)?.groups as Holder | undefined;
      if (holder?.kind !== this.kind || name === path.basename(own)) continue;
      if (this.isAlive(holder, path.join(directory, name))) {
        removeQuietly(own);
        return holder;
      }
      for (const left of names) if (left.startsWith(holder.writer)) removeQuietly(path.join(directory, left));
    }
    this.held.set(directory, own);
    return undefined;
  }

  private isAlive({ pid, start, host }: Holder, lock: string): boolean {
    if (host === this.host) {
      if (!processExists(pid)) return false;
      const status = processStatus(pid);
      if (status) return status.start === start && !status.isZombie;
    }
    const touched = orUndefined(() => fs.statSync(onDisk(lock)).mtimeMs);
    return touched !== undefined && Math.abs(Date.now() - touched) < EXPIRY;
  }

  private touch(): void {
    const now = new Date();
    for (const lock of this.held.values()) orUndefined(() => fs.utimesSync(onDisk(lock), now, now));
  }
}
