// One savefile of a store: what the store last saw of it, and how that decides what a save may destroy.
import { createHash } from "node:crypto";
import fs from "node:fs";
import type { Limits } from "../../issues/limits.js";
import { preserve, preserveUnderFreeName } from "../atomic.js";
import { errorCode, readLimited } from "../read-file.js";

export interface KeptAside {
  /** The savefile that was about to be replaced or removed. */
  file: string;
  /** Where its content is now. */
  keptAs: string;
  reason: "failed-restore" | "changed";
}

const ABSENT = "absent";

// By content, since an edit can keep both the size and, within one tick of the clock, the time.
function fingerprintOf(bytes: Uint8Array | undefined): string {
  return bytes ? createHash("sha256").update(bytes).digest("base64") : ABSENT;
}

export function readIfPresent(file: string, limits: Limits | undefined): Uint8Array | undefined {
  try {
    return readLimited(file, limits);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

export class GuardedFile {
  /** Undefined until the store has read or written the file. */
  private fingerprint: string | undefined;
  private failedToRestore = false;

  constructor(
    readonly path: string,
    private readonly limits: Limits | undefined,
  ) {}

  /** Runs a restore on the file's content. Unless it succeeds, the file counts as one to keep. */
  restoreWith<T>(restore: (stored: Uint8Array) => T): T | undefined {
    this.failedToRestore = true;
    const stored = readIfPresent(this.path, this.limits);
    const result = stored && restore(stored);
    this.saw(stored);
    return result;
  }

  saw(stored: Uint8Array | undefined): void {
    this.fingerprint = fingerprintOf(stored);
    this.failedToRestore = false;
  }

  /** To be called just before the file is replaced or removed. */
  protect(backups: number): KeptAside | undefined {
    const file = this.path;
    if (!fs.existsSync(file)) return undefined;
    const reason = this.failedToRestore ? "failed-restore" : this.isChanged() ? "changed" : undefined;
    if (!reason) {
      if (backups > 0) this.rotateBackups(backups);
      return undefined;
    }
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
    return { file, reason, keptAs: preserveUnderFreeName(file, `${file}.${reason}-${time}`) };
  }

  backup(number: number): string {
    return `${this.path}.${number}`;
  }

  private isChanged(): boolean {
    try {
      return (
        this.fingerprint !== undefined && fingerprintOf(readIfPresent(this.path, this.limits)) !== this.fingerprint
      );
    } catch {
      // What cannot be read cannot be known to be ours.
      return true;
    }
  }

  private rotateBackups(count: number): void {
    const newest = fs.lstatSync(this.backup(1), { throwIfNoEntry: false, bigint: true });
    // A save that failed at its rename has already made this backup. Another would push out an older one.
    if (newest?.ino === fs.statSync(this.path, { bigint: true }).ino) return;
    let last = 1;
    while (last < count && fs.existsSync(this.backup(last))) last++;
    for (let number = last; number > 1; number--) fs.renameSync(this.backup(number - 1), this.backup(number));
    fs.rmSync(this.backup(1), { force: true });
    preserve(this.path, this.backup(1));
  }
}
