// One savefile of a store: what the store last saw of it, and how that decides what a save may destroy.
import fs from "node:fs";
import type { Limits } from "../../issues/limits.js";
import { preserve, preserveUnderFreeName } from "../atomic.js";
import { errorCode, lendContent, readLimited } from "../read-file.js";
import { fingerprintOf } from "./fingerprint.js";
import type { StoredForm } from "./stored-form.js";

export interface KeptAside {
  /** The savefile that was about to be replaced or removed. */
  file: string;
  /** Where its content is now. */
  keptAs: string;
  reason: "failed-restore" | "changed" | "other-dialect";
}

export type DialectTest = (stored: Uint8Array, wasRestored: boolean) => boolean;

/** Lends the file's content to `use`, or undefined if there is no such file. */
export function readIfPresent<T>(file: string, limits: Limits | undefined, use: (stored?: Uint8Array) => T): T {
  let descriptor: number;
  try {
    descriptor = fs.openSync(file, "r");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return use(undefined);
    throw error;
  }
  return lendContent(descriptor, limits, use);
}

export class GuardedFile {
  /** Undefined until the store has read or written the file. */
  private fingerprint: string | undefined;
  private failedToRestore = false;
  /** The store itself put the content there that it last saw. */
  private isOwn = false;
  /** For `keepForm`. Null if there is none to keep, and undefined until the store has looked. */
  form: StoredForm | null | undefined;

  constructor(
    readonly path: string,
    private readonly limits: Limits | undefined,
  ) {}

  /** Runs a restore on the file's content. Unless it succeeds, the file counts as one to keep. */
  restoreWith<T>(restore: (stored: Uint8Array) => T): T | undefined {
    this.failedToRestore = true;
    return readIfPresent(this.path, this.limits, (stored) => {
      const result = stored && restore(stored);
      // A restore of what the store wrote leaves it the store's own.
      const { fingerprint } = this;
      this.saw(stored);
      this.isOwn &&= fingerprint === this.fingerprint;
      return result;
    });
  }

  /** Undefined for a removal. */
  wrote(stored: Uint8Array | undefined): void {
    this.saw(stored);
    this.isOwn = true;
  }

  /** Undefined if it is absent or cannot be read. */
  peek(): Uint8Array | undefined {
    try {
      return readLimited(this.path, this.limits);
    } catch {
      return undefined;
    }
  }

  private saw(stored: Uint8Array | undefined): void {
    this.fingerprint = fingerprintOf(stored);
    this.failedToRestore = false;
  }

  /** To be called just before the file is replaced or removed. */
  protect(backups: number, isOtherDialect?: DialectTest): KeptAside | undefined {
    const file = this.path;
    const reason = this.reasonToKeep(isOtherDialect);
    if ((!reason && backups === 0) || !fs.existsSync(file)) return undefined;
    if (!reason) {
      this.rotateBackups(backups);
      return undefined;
    }
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
    return { file, reason, keptAs: preserveUnderFreeName(file, `${file}.${reason}-${time}`) };
  }

  backup(number: number): string {
    return `${this.path}.${number}`;
  }

  private reasonToKeep(isOtherDialect?: DialectTest): KeptAside["reason"] | undefined {
    if (this.failedToRestore) return "failed-restore";
    if (this.fingerprint === undefined && !isOtherDialect) return undefined;
    const wasSeen = this.fingerprint !== undefined;
    try {
      return readIfPresent(this.path, this.limits, (stored) => {
        if (wasSeen && fingerprintOf(stored) !== this.fingerprint) return "changed";
        return stored && !this.isOwn && isOtherDialect?.(stored, wasSeen) ? "other-dialect" : undefined;
      });
    } catch {
      // What cannot be read cannot be known to be ours.
      return wasSeen ? "changed" : undefined;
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
