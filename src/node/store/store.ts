import fs from "node:fs";
import path from "node:path";
import { dialectNamed } from "../../dialects/table.js";
import { fail, leniently, type SavefileError } from "../../issues/error.js";
import { tellWarnings } from "../../issues/guard.js";
import type { Receiver } from "../../persist/arguments.js";
import type { RestoreReport } from "../../persist/restore/report.js";
import { type RestoreOptions, restoreObject } from "../../persist/restore/restore.js";
import type { Program } from "../../schema/program.js";
import { type Refreshed, refreshState } from "../../tools/merge/refresh.js";
import { getCodec } from "../codecs.js";
import { isThere, onDisk } from "../file-names.js";
import { readIfPresent, unpack } from "../read-file.js";
import { ioError, withIoErrors } from "../system-errors.js";
import { isWithin } from "../walk.js";
import { DirectoryLocks } from "../write/lock.js";
import { runBlocking } from "../write/steps.js";
import { findBackup } from "./backups.js";
import { Batch } from "./batch.js";
import { Commit } from "./commit.js";
import { EditWatch } from "./edit-watch.js";
import { type Attempt, Failures } from "./failures.js";
import type { GuardedFile } from "./guarded-file.js";
import { KnownFiles } from "./known-files.js";
import type { Saved, SavedAll, SaveEntry, Settings, StoreOptions, StoreRestoreOptions } from "./options.js";
import { paced } from "./pacing.js";
import { recover } from "./recovery.js";
import { removal } from "./remove.js";
import { mayBeOneName, renaming } from "./rename.js";
import { type Entries, entryInUse, StoreRoot } from "./root.js";
import { type Save, type Snapshot, Snapshots } from "./snapshot.js";
import { WriteQueue } from "./write-queue.js";

/** A peek leaves what the store knows of the file as it is. */
type Look = "restore" | "peek";
type Restoring<S extends object = object> = [
  program: Program<S>,
  state: NoInfer<Partial<S>>,
  options?: StoreRestoreOptions,
];
type RestoringInto<S extends object, Into> = [
  program: Program<S>,
  state: Receiver<S, Into>,
  options?: StoreRestoreOptions,
];
type SaveEntries<S extends readonly object[]> = readonly [...{ [Index in keyof S]: SaveEntry<S[Index]> }];
type FileOf = StoreRoot["fileOf"];
type Found = RestoreReport | undefined;

/** Savefiles under one directory, by LPC name. */
export class Store {
  readonly #root: StoreRoot;
  readonly #settings: Settings;
  readonly #reading: RestoreOptions;
  readonly #failures: Failures;
  readonly #snapshots: Snapshots;
  readonly #queue: WriteQueue;
  readonly #files: KnownFiles;
  readonly #watch: EditWatch | undefined;
  readonly #ownership: DirectoryLocks | undefined;
  #isClosed = false;

  /** @internal */
  constructor(directory: string, options: StoreOptions) {
    const { sync = true, backups = 0, encoding } = options;
    if (!Number.isSafeInteger(backups) || backups < 0) fail("bad-option", "backups must be a whole number");
    const codec = encoding === undefined ? undefined : getCodec(encoding);
    this.#failures = new Failures(options);
    this.#settings = { ...options, ...this.#failures.listeners, sync, backups, codec };
    // A store that changes its dialect still has files of the other, and their headers say so.
    this.#reading = { ...this.#settings, headerDecides: true };
    const { droppedEndings } = dialectNamed(options.dialect);
    this.#root = withIoErrors("open the store", directory, () => new StoreRoot(directory, sync, droppedEndings));
    this.#queue = WriteQueue.of(this.#root.path);
    this.#watch = options.onEdit && new EditWatch(this.#failures);
    this.#files = new KnownFiles(this.#settings, this.#failures, (file) => this.#watch?.add(file));
    this.#snapshots = new Snapshots(this.#root, this.#settings);
    this.#ownership = options.exclusive ? new DirectoryLocks("owner") : undefined;
    try {
      this.#ownership?.takeNow(this.#root.path);
      recover(this.#root.path, this.#settings);
    } catch (error) {
      this.#ownership?.release();
      throw ioError("open the store", directory, error);
    }
  }

  /** Takes its snapshot now, and resolves once that, or a later save of the name, is durable. */
  save<S extends object>(name: string, program: Program<S>, state: NoInfer<S>): Promise<Saved> {
    const attempt = this.#failures.begin(name);
    const saving = (async () => {
      try {
        const save = this.#saveOf(attempt, program, state);
        const { file } = save;
        const [snapshot] = this.#snapshots.take([save]) as [Snapshot];
        await this.#queue.add(file.path, (turn) => snapshot.write(turn));
        this.#failures.succeed(attempt);
        return resultOf(file);
      } catch (error) {
        this.#failures.fail(attempt, error as SavefileError);
        throw error;
      }
    })();
    // An autosave that nobody awaits must not end the process.
    saving.catch(() => {});
    return saving;
  }

  saveSync<S extends object>(name: string, program: Program<S>, state: NoInfer<S>): Saved {
    const attempt = this.#failures.begin(name);
    try {
      const save = this.#saveOf(attempt, program, state);
      this.#snapshots.lend(save, (snapshot) => this.#queue.overtake(snapshot.path, (turn) => snapshot.write(turn)));
      return resultOf(save.file);
    } catch (error) {
      this.#failures.fail(attempt, error as SavefileError, true);
      throw error;
    }
  }

  /** Saves all of the states or none, also across a crash. A file that holds its state already is not written. */
  saveAll<S extends readonly object[]>(saves: SaveEntries<S>): Promise<SavedAll> {
    const saving = paced(async () => {
      const batch = this.#beginBatch(saves);
      try {
        await this.#queue.addCommit(...batch.prepare());
        return batch.result;
      } catch (error) {
        throw batch.fail(error as SavefileError);
      }
    });
    saving.catch(() => {});
    return saving;
  }

  saveAllSync<S extends readonly object[]>(saves: SaveEntries<S>): SavedAll {
    const batch = this.#beginBatch(saves);
    try {
      this.#queue.commitNow(...batch.prepare());
      return batch.result;
    } catch (error) {
      throw batch.fail(error as SavefileError, true);
    }
  }

  /** Merges what someone else changed in the file into the state. Undefined if the file has not changed. */
  refresh<S extends object>(name: string, program: Program<S>, state: NoInfer<S>): Promise<Refreshed | undefined> {
    return paced(() => {
      if (!this.#settings.followEdits) fail("bad-option", "refresh needs the store's option followEdits");
      const file = this.#files.at(this.#pathOf(name));
      const reading = { ...this.#reading, ...file.restoredWith };
      const text = (stored: Uint8Array): Uint8Array => unpack(stored, this.#settings.limits);
      this.#queue.finishNow(file.path);
      return withIoErrors("read the savefile", file.path, () =>
        file.mergeWith((base, edited, accept) =>
          refreshState(program, state, { base: base && text(base), edited: text(edited), accept }, reading),
        ),
      );
    });
  }

  /** The report, or undefined if there is no such file. It sees every save that was called before it. */
  restore<S extends object, Into extends Partial<S> = Partial<S>>(
    name: string,
    ...restoring: RestoringInto<S, Into>
  ): Promise<Found>;
  /** @deprecated A field of this state cannot hold all that its slot restores. For 0, give the slot `nonZero()` or `nullable()`. */
  restore<S extends object>(name: string, ...restoring: Restoring<S>): Promise<Found>;
  restore(name: string, ...restoring: Restoring): Promise<Found> {
    return paced(() => this.#readInTurn("restore", name, restoring));
  }

  restoreSync<S extends object, Into extends Partial<S> = Partial<S>>(
    name: string,
    ...restoring: RestoringInto<S, Into>
  ): Found;
  /** @deprecated A field of this state cannot hold all that its slot restores. For 0, give the slot `nonZero()` or `nullable()`. */
  restoreSync<S extends object>(name: string, ...restoring: Restoring<S>): Found;
  restoreSync(name: string, ...restoring: Restoring): Found {
    return this.#readNow("restore", name, restoring);
  }

  /** Restores without counting as having seen the file, so an edit made to it stays protected from the next save. */
  peek<S extends object, Into extends Partial<S> = Partial<S>>(
    name: string,
    ...restoring: RestoringInto<S, Into>
  ): Promise<Found> {
    return paced(() => this.#readInTurn<S>("peek", name, restoring));
  }

  peekSync<S extends object, Into extends Partial<S> = Partial<S>>(
    name: string,
    ...restoring: RestoringInto<S, Into>
  ): Found {
    return this.#readNow<S>("peek", name, restoring);
  }

  exists(name: string): Promise<boolean> {
    return paced(() => {
      const file = this.#pathOf(name);
      return this.#queue.has(file) || fs.existsSync(onDisk(file));
    });
  }

  /** Whether there was a file. Saves of the name that were called earlier do not bring it back. */
  remove(name: string, options: { backups?: boolean } = {}): Promise<boolean> {
    return paced(() => this.#remove(name, options.backups === true));
  }

  /** Moves a file and its backups, after the saves of both names that were called earlier. It never overwrites a file. */
  rename(from: string, to: string): Promise<void> {
    return paced(() => this.#rename(from, to));
  }

  /** The names in and below a directory, sorted. */
  list(directory = ""): Promise<string[]> {
    return paced(() => {
      this.#checkOpen();
      return withIoErrors("list the savefiles", directory, () => {
        const within = this.#root.directoryOf(directory);
        const pending = this.#queue.files.filter((file) => isWithin(within, file));
        return [
          ...new Set([...this.#root.namesIn(directory), ...pending.map((file) => this.#root.nameOf(file))]),
        ].sort();
      });
    });
  }

  /** Waits for every save called so far. Then it throws those that failed, unless a later save made them good. */
  async flush(): Promise<void> {
    await this.#queue.drain();
    await new Promise(setImmediate);
    this.#failures.flush();
  }

  /** Flushes, and refuses every later call. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watch?.close();
    try {
      await this.flush();
    } finally {
      this.#ownership?.release();
    }
  }

  #checkOpen(): void {
    if (this.#isClosed) fail("io", "the store is closed");
  }

  #pathOf(name: string, fileOf: FileOf = () => this.#root.fileOf(name)): string {
    return this.#find(name, () => this.#files.follow(this.#root.spellingOf(name), fileOf(name)));
  }

  /** Where a name last led, for when the disk does not tell. Undefined if it cannot name a file. */
  #lastPathOf(name: string): string | undefined {
    return leniently(() => this.#find(name, () => this.#files.lastPathOf(this.#root.spellingOf(name))));
  }

  #entriesOf(name: string): Entries {
    return this.#find(name, () => this.#root.entriesOf(name));
  }

  #find<T>(name: string, search: () => T): T {
    return withIoErrors("find the savefile", name, () => {
      this.#checkOpen();
      return search();
    });
  }

  #saveOf(attempt: Attempt, program: Program<object>, state: object, fileOf?: FileOf): Save {
    try {
      attempt.key = this.#pathOf(attempt.name, fileOf);
    } catch (error) {
      attempt.key = this.#lastPathOf(attempt.name) ?? attempt.key;
      throw error;
    }
    const file = this.#files.at(attempt.key);
    file.name = attempt.name;
    const { missedRestores } = file;
    return { file, program, state, missedRestores, onLanded: () => this.#failures.succeed(attempt) };
  }

  #beginBatch(saves: readonly SaveEntry[]): Batch {
    const fileOf = this.#root.finder();
    const saveOf = (attempt: Attempt, { program, state }: SaveEntry): Save =>
      this.#saveOf(attempt, program, state, fileOf);
    const commitOf = (list: Save[]): Commit => {
      this.#checkOpen();
      return new Commit(this.#snapshots.take(list), this.#settings, this.#queue.owed);
    };
    return new Batch(saves, this.#failures, saveOf, commitOf);
  }

  /** A restore that fails on its way to the file leaves the player as blank as one that cannot read it. */
  #approach<T>(look: Look, name: string, options: StoreRestoreOptions | undefined, step: () => T): T {
    try {
      return step();
    } catch (error) {
      const file = look === "restore" && options?.backup === undefined && this.#lastPathOf(name);
      if (file) this.#files.at(file).noteMissedRestore();
      throw error;
    }
  }

  #remove(name: string, withBackups: boolean): Promise<boolean> {
    const entries = this.#entriesOf(name);
    return this.#moveNow("remove the savefile", entries, [entries.plain, entries.packed], () => {
      const file = this.#files.at(this.#files.follow(this.#root.spellingOf(name), entryInUse(entries)));
      const wasPresent = this.#queue.has(file.path) || isThere(file.path);
      const how = { sync: this.#settings.sync, withBackups };
      if (file.path === entries.packed) this.#queue.finishNow(entries.plain);
      // The backup is to hold the last save. A full disk must not stop the removal, though.
      if (this.#settings.backups > 0 && !withBackups) leniently(() => this.#queue.finishNow(file.path));
      this.#queue.overtake(file.path, (turn) => removal(entries, file, how, turn));
      this.#failures.move(file.path);
      return wasPresent;
    });
  }

  #rename(from: string, to: string): Promise<void> {
    const [source, target] = [this.#entriesOf(from), this.#entriesOf(to)];
    const concerned = [source.plain, source.packed, target.plain, target.packed];
    const pending = this.#queue.files.filter((file) => concerned.some((entry) => mayBeOneName(entry, file)));
    return this.#moveNow("rename the savefile", source, pending, () => {
      for (const file of pending) this.#queue.finishNow(file);
      const last = this.#files.at(this.#files.lastPathOf(this.#root.spellingOf(from)));
      const old = this.#files.follow(this.#root.spellingOf(from), entryInUse(source));
      if (!isThere(old)) fail("io", "cannot rename the savefile: there is no such file");
      if (source.plain === target.plain) return;
      const next = old === source.packed ? target.packed : target.plain;
      this.#root.makeDirectory(path.dirname(next));
      const spelling = this.#root.spellingOf(to);
      runBlocking(renaming(source, target, this.#settings, () => this.#files.rename(old, next, spelling, to)));
      // A link's target stays where it is, and an edit to it is now one to the new name.
      if (last.path !== old) last.name = to;
    });
  }

  /** The work is done at once, so that it keeps its place among the calls. */
  async #moveNow<T>(action: string, { plain }: Entries, overtaken: string[], work: () => T): Promise<T> {
    try {
      return withIoErrors(action, plain, work);
    } finally {
      await this.#queue.cleared(overtaken);
    }
  }

  #readNow<S extends object>(look: Look, name: string, restoring: Restoring<S>): Found {
    const file = this.#approach(look, name, restoring[2], () => this.#pathOf(name));
    this.#approach(look, name, restoring[2], () => this.#queue.finishNow(file));
    return this.#read(look, name, file, restoring);
  }

  async #readInTurn<S extends object>(look: Look, name: string, restoring: Restoring<S>): Promise<Found> {
    const file = this.#approach(look, name, restoring[2], () => this.#pathOf(name));
    try {
      this.#queue.finishNow(file);
    } catch {
      // The save is still under way. Either it lands after all, or the report says that it failed.
      await this.#queue.drain();
      await new Promise(setImmediate);
    }
    return this.#read(look, name, file, restoring);
  }

  #read<S extends object>(look: Look, name: string, file: string, [program, state, options]: Restoring<S>): Found {
    const { limits } = this.#settings;
    const reading = options ? { ...this.#reading, ...options } : this.#reading;
    const restore = (stored?: Uint8Array): Found =>
      stored && restoreObject(program, state, unpack(stored, limits), reading);
    if (options?.backup !== undefined) {
      const number = options.backup;
      if (!Number.isSafeInteger(number) || number < 1) fail("bad-option", "backups are numbered from 1");
      const backup = withIoErrors("find the backup", file, () => findBackup(file, number));
      return withIoErrors("read the backup", backup, () => readIfPresent(backup, limits, restore));
    }
    if (look === "restore") Object.assign(this.#files.at(file), { name, restoredWith: options });
    const warning = this.#failures.warningFor(file);
    const report = withIoErrors("read the savefile", file, () =>
      look === "peek" ? readIfPresent(file, limits, restore) : this.#files.at(file).restoreWith(restore),
    );
    if (warning && report) report.warnings.unshift(warning);
    else if (warning) tellWarnings([warning], this.#settings);
    return report;
  }
}

function resultOf({ path: file, keptAside }: GuardedFile): Saved {
  return keptAside ? { file, keptAside } : { file };
}

/** Opens a store, creating its directory. It finishes the commits that a crash interrupted, and clears away temporary files. */
export function openStore(directory: string, options: StoreOptions = {}): Store {
  return new Store(directory, options);
}
