import type { SavefileError } from "../../issues/error.js";
import type { RestoreOptions } from "../../persist/restore/restore.js";
import type { SaveOptions } from "../../persist/save/save.js";
import type { Program } from "../../schema/program.js";

export interface StoreOptions extends SaveOptions, Omit<RestoreOptions, "codec"> {
  /** False skips `fsync`: safe against a crash of the process, but not against a power cut. */
  sync?: boolean;
  /** How many earlier versions to keep, as `aria.o.1` (the newest), `aria.o.2` and so on. None by default. */
  backups?: number;
  /** Compress. The checksum then also catches corruption. */
  gzip?: boolean;
  /** The encoding of raw text, for a driver that does not write `\u` escapes. */
  encoding?: string;
  /** Saves a file in the dialect, format, form, encoding and compression that it has. A new one follows the options. */
  keepForm?: boolean;
  /** Refuses to open a directory that another exclusive store, in any process, has open. */
  exclusive?: boolean;
  /** Remembers the text of each file as the store last saw it, which `refresh` needs. */
  followEdits?: boolean;
  /** Told when someone else has changed a file that this store has restored or saved. */
  onEdit?(name: string): void;
  /** Told when a file that would have been lost was kept under another name. */
  onKeptAside?(event: KeptAside): void;
  /** Told at once of each save that fails, awaited or not. `name` is as the save gave it. */
  onError?(error: SavefileError, name: string): void;
}

/** The options, checked and with their defaults. */
export type Settings = StoreOptions & RestoreOptions & { sync: boolean; backups: number };

export interface StoreRestoreOptions
  extends Pick<RestoreOptions, "allowNewer" | "checkTypes" | "keepMissing" | "unknown"> {
  /** Restore from this backup, and not from the savefile. 1 is the newest. */
  backup?: number;
}

export interface KeptAside {
  /** The file that was about to be replaced or removed. */
  file: string;
  /** Where its content is now. */
  keptAs: string;
  /**
   * `orphaned` is a backup that a name still had when another file was renamed to it.
   * `uncommitted` is what an interrupted `saveAll` would have put into a file that was edited since.
   */
  reason: "failed-restore" | "changed" | "other-dialect" | "orphaned" | "uncommitted";
}

export interface Saved {
  file: string;
  /** Set if the file that stood there had to be kept under another name. */
  keptAside?: KeptAside;
}

/** One of the saves of `saveAll`. */
export interface SaveEntry<S extends object = object> {
  name: string;
  program: Program<S>;
  state: NoInfer<S>;
}

/** Both lists have the names as they were given. */
export interface SavedAll {
  written: string[];
  unchanged: string[];
}
