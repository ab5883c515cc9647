// One savefile of a store: what the store last saw of it, and how that decides what a save may destroy.

import fs from "node:fs";
import { fail } from "../../issues/error.js";
import { isGzip } from "../../text/source/decode.js";
import { entryAt, isThere, onDisk } from "../file-names.js";
import { holdsBytes, readIfPresent, unpack } from "../read-file.js";
import { errorCode, isShortage } from "../system-errors.js";
import { createFile } from "../write/atomic.js";
import { freeName, preserveBeside } from "../write/preserve.js";
import { runBlocking } from "../write/steps.js";
import { removeQuietly } from "../write/temporary.js";
import { backupOf, keptAsideEnding, rotateBackups } from "./backups.js";
import { fingerprintOf } from "./fingerprint.js";
import type { KeptAside, Settings, StoreRestoreOptions } from "./options.js";
import { type StoredForm, storedFormOf } from "./stored-form.js";

export type DialectTest = (stored: Uint8Array, wasRestored: boolean) => boolean;

interface Seen {
  /** Undefined until the store has read or written the file. */
  fingerprint?: string;
  /** The content itself, for `followEdits`. */
  stored?: Uint8Array;
  failedToRestore?: boolean;
  /** The store itself put this content there. */
  isOwn?: boolean;
  /** A save made its backup and then failed. Another would push out an older one. */
  isBackedUp?: boolean;
}

/** The file may be as it should be, and only out of reach for now. */
function isPassing(error: unknown): boolean {
  return isShortage(error) || errorCode(error) === "EBUSY";
}

export class GuardedFile {
  private seen: Seen = {};
  /** For `keepForm`. Null if there is none to keep, and undefined until the store has looked. */
  private form: StoredForm | null | undefined;
  /** What the last write kept aside. The saves that share that write all report it. */
  keptAside: KeptAside | undefined;
  /** How many restores failed before they came to read the file. */
  missedRestores = 0;
  /** The save that has renamed the file, and has not yet made that durable. */
  unsyncedBy: object | undefined;
  /** The name under which the file was last restored or saved. */
  name: string | undefined;
  /** The options of its last restore. A refresh reads an edit by the same ones. */
  restoredWith: StoreRestoreOptions | undefined;

  constructor(
    readonly path: string,
    private readonly settings: Settings,
    private readonly onSeen: (file: GuardedFile) => void,
  ) {}

  /** Runs a restore on the file's content. Unless it succeeds, the file counts as one to keep. */
  restoreWith<T>(restore: (stored: Uint8Array) => T): T | undefined {
    this.seen.failedToRestore = true;
    return readIfPresent(this.path, this.settings.limits, (stored) => {
      // All this comes first, since a hook may save.
      const seen = this.see(stored);
      seen.failedToRestore = false;
      if (this.settings.keepForm) this.form = stored && (storedFormOf(stored, this.settings) ?? null);
      if (!stored) return undefined;
      try {
        return restore(stored);
      } catch (error) {
        seen.failedToRestore = true;
        if (seen !== this.seen && this.seen.isOwn && !this.keptAside) this.keepOverwritten(stored);
        throw error;
      }
    });
  }

  /** The fingerprint of what someone else has made of the file. Undefined if it is as the store saw it, or gone. */
  edition(): string | undefined {
    const { fingerprint } = this.seen;
    const now =
      fingerprint && readIfPresent(this.path, this.settings.limits, (stored) => stored && fingerprintOf(stored));
    return now === fingerprint ? undefined : now;
  }

  /**
   * Runs a merge of the file with what the store last saw, if they differ. The merge calls `accept` before it changes
   * the state. Unless that happens and all goes well, the edit still counts as one to keep.
   */
  mergeWith<T>(merge: (base: Uint8Array | undefined, edited: Uint8Array, accept: () => void) => T): T | undefined {
    const { seen, form, settings } = this;
    return readIfPresent(this.path, settings.limits, (stored) => {
      if (!stored || fingerprintOf(stored) === seen.fingerprint) return undefined;
      if (seen.fingerprint === undefined || seen.failedToRestore)
        fail("bad-option", "refresh needs a state that this store has restored from the file, or saved to it");
      let accepted: Seen | undefined;
      try {
        return merge(seen.stored, stored, () => {
          accepted = this.see(stored);
          if (settings.keepForm) this.form = storedFormOf(stored, settings) ?? null;
        });
      } catch (error) {
        if (accepted === this.seen) [this.seen, this.form] = [seen, form];
        else if (accepted && !this.keptAside) this.keepOverwritten(stored);
        throw error;
      }
    });
  }

  /** Whether the file already holds this text, synced to the disk. If so, the store records the file as seen. */
  confirm(text: Uint8Array, isCompressed: boolean): boolean {
    const { limits } = this.settings;
    const confirmed = (stored: Uint8Array): true => {
      const { failedToRestore } = this.seen;
      this.see(stored).failedToRestore = failedToRestore;
      return true;
    };
    if (this.unsyncedBy) return false;
    if (!isCompressed) return holdsBytes(this.path, text) && confirmed(text);
    try {
      return readIfPresent(
        this.path,
        limits,
        (stored) =>
          !!stored && isGzip(stored) && Buffer.compare(unpack(stored, limits), text) === 0 && confirmed(stored),
      );
    } catch {
      return false;
    }
  }

  noteMissedRestore(): void {
    this.seen.failedToRestore = true;
    this.missedRestores++;
  }

  formToKeep(): StoredForm | undefined {
    if (this.form === undefined) {
      try {
        const { settings } = this;
        this.form = readIfPresent(this.path, settings.limits, (old) => old && storedFormOf(old, settings)) ?? null;
      } catch (error) {
        if (isPassing(error)) throw error;
        this.form = null;
      }
    }
    return this.form ?? undefined;
  }

  /** `missedRestores` as the save found it: one that was called before such a restore must be kept in its turn. */
  replace(stored: Uint8Array, rename: () => void, missedRestores: number, isOtherDialect?: DialectTest): void {
    const { backups } = this.settings;
    // Idle autosaves must not push the older backups out.
    const isIdle = backups > 0 && holdsBytes(this.path, stored) && holdsBytes(backupOf(this.path, 1), stored);
    this.destroy(rename, isIdle ? 0 : backups, isOtherDialect);
    this.seen = { isOwn: true, failedToRestore: missedRestores < this.missedRestores };
    this.remember(stored, fingerprintOf(stored));
  }

  remove(keepsBackup: boolean): void {
    const unlink = (): void => {
      if (isThere(this.path)) fs.unlinkSync(onDisk(this.path));
    };
    this.destroy(unlink, keepsBackup ? this.settings.backups : 0);
    this.noteAbsence();
  }

  /** The other file has been renamed to this one. */
  takeOver(other: GuardedFile): void {
    this.seen = other.seen;
    this.form = other.form;
    this.restoredWith = other.restoredWith;
    this.onSeen(this);
    other.noteAbsence();
  }

  /** A name that led to the other file now leads to this one. */
  inherit(other: GuardedFile): void {
    const { fingerprint, stored } = other.seen;
    if (this.seen.fingerprint === undefined && fingerprint !== undefined) this.remember(stored, fingerprint);
    this.restoredWith ??= other.restoredWith;
    this.seen.failedToRestore ||= other.seen.failedToRestore;
  }

  private see(stored: Uint8Array | undefined): Seen {
    const fingerprint = fingerprintOf(stored);
    if (fingerprint !== this.seen.fingerprint) {
      this.seen = {};
      this.remember(stored, fingerprint);
    }
    return this.seen;
  }

  private remember(stored: Uint8Array | undefined, fingerprint: string): void {
    this.seen.fingerprint = fingerprint;
    // The caller reuses its buffer, so the bytes are copied.
    if (this.settings.followEdits) this.seen.stored = stored && new Uint8Array(stored);
    this.onSeen(this);
  }

  private noteAbsence(): void {
    this.seen = { fingerprint: fingerprintOf(undefined), isOwn: true };
    this.form = undefined;
  }

  /** First keeps what must not be lost. */
  private destroy(action: () => void, backups: number, isOtherDialect?: DialectTest): void {
    const file = this.path;
    const reason = this.reasonToKeep(isOtherDialect);
    let keptAside: KeptAside | undefined;
    if (reason && isThere(file)) keptAside = { file, reason, keptAs: preserveBeside(file, keptAsideEnding(reason)) };
    else if (backups > 0 && !this.seen.isBackedUp && isThere(file)) {
      rotateBackups(file, backups);
      this.seen.isBackedUp = true;
    }
    try {
      action();
    } catch (error) {
      if (keptAside) removeQuietly(keptAside.keptAs);
      throw error;
    }
    this.keptAside = keptAside;
    if (keptAside) this.settings.onKeptAside?.(keptAside);
  }

  /** A hook saved over the file, and its restore failed afterwards. */
  private keepOverwritten(stored: Uint8Array): void {
    const reason = "failed-restore";
    const keptAs = freeName(this.path, keptAsideEnding(reason));
    runBlocking(createFile(keptAs, [stored], { sync: this.settings.sync, like: entryAt(this.path) }));
    this.settings.onKeptAside?.({ file: this.path, reason, keptAs });
  }

  reasonToKeep(isOtherDialect?: DialectTest): KeptAside["reason"] | undefined {
    const { fingerprint, failedToRestore, isOwn } = this.seen;
    if (failedToRestore) return "failed-restore";
    const wasSeen = fingerprint !== undefined;
    if (!wasSeen && !isOtherDialect) return undefined;
    try {
      return readIfPresent(this.path, this.settings.limits, (stored) => {
        if (wasSeen && fingerprintOf(stored) !== fingerprint) return "changed";
        return stored && !isOwn && isOtherDialect?.(stored, wasSeen) ? "other-dialect" : undefined;
      });
    } catch (error) {
      if (isPassing(error)) throw error;
      // What cannot be read cannot be known to be ours.
      return wasSeen ? "changed" : undefined;
    }
  }
}
