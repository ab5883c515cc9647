import fs from "node:fs";
import path from "node:path";
import { dialectNamed } from "../../dialects/table.js";
import { fail, type Issue, SavefileError } from "../../issues/error.js";
import type { RestoreReport } from "../../persist/restore/report.js";
import { type RestoreOptions, restoreObject } from "../../persist/restore/restore.js";
import { type SaveOptions, saveObjectBytes } from "../../persist/save/save.js";
import type { Program } from "../../schema/program.js";
import { replaceFile, type Steps, syncDirectory } from "../atomic.js";
import { getCodec } from "../codecs.js";
import { gzip, ioError, unpack } from "../read-file.js";
import { isWithin } from "../walk.js";
import { type DialectTest, GuardedFile, type KeptAside, readIfPresent } from "./guarded-file.js";
import { StoreRoot } from "./root.js";
import { isOtherDialect, type StoredForm, storedFormOf } from "./stored-form.js";
import { type Write, WriteQueue } from "./write-queue.js";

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
  /** Told when a file that failed to restore, that someone else changed or that is another driver's was kept under another name. */
  onKeptAside?(event: KeptAside): void;
}

export interface StoreRestoreOptions
  extends Pick<RestoreOptions, "allowNewer" | "checkTypes" | "keepMissing" | "unknown"> {
  /** Restore from this backup, and not from the savefile. 1 is the newest. */
  backup?: number;
}

export interface Saved {
  file: string;
  /** Set if the file that stood there had to be kept under another name. */
  keptAside?: KeptAside;
}

/** Savefiles under one directory, by LPC name. One process should have one store for a directory. */
export class Store {
  readonly #root: StoreRoot;
  readonly #options: StoreOptions & RestoreOptions;
  readonly #reading: RestoreOptions;
  readonly #queue = new WriteQueue();
  readonly #files = new Map<string, GuardedFile>();
  /** What became of the saves of each file that share one write. */
  readonly #results = new Map<string, Saved>();
  /** How the newest save of each name went, since the last flush. */
  readonly #newestSaves = new Map<string, { call: number; error?: SavefileError }>();
  #calls = 0;
  #isClosed = false;

  /** @internal */
  constructor(directory: string, options: StoreOptions) {
    const { sync = true, backups = 0, encoding } = options;
    if (!Number.isSafeInteger(backups) || backups < 0) fail("bad-option", "backups must be a whole number");
    this.#options = { ...options, sync, backups, codec: encoding === undefined ? undefined : getCodec(encoding) };
    // A store that changes its dialect still has files of the other, and their headers say so.
    this.#reading = { ...this.#options, headerDecides: true };
    const { droppedEndings } = dialectNamed(options.dialect);
    this.#root = guarded("open the store", directory, () => new StoreRoot(directory, sync, droppedEndings));
  }

  /** Takes its snapshot now, and resolves once that, or a later save of the name, is durable. */
  save<S extends object>(name: string, program: Program<S>, state: NoInfer<S>): Promise<Saved> {
    const saving = (async () => {
      const file = this.#fileOf(name);
      await this.#queue.add(file.path, this.#snapshot(file, program, state));
      return this.#resultOf(file.path);
    })();
    // An autosave that nobody awaits must not end the process. `flush` reports its failure.
    const call = ++this.#calls;
    saving.then(
      () => this.#settle(name, call),
      (error) => this.#settle(name, call, error),
    );
    return saving;
  }

  saveSync<S extends object>(name: string, program: Program<S>, state: NoInfer<S>): Saved {
    const file = this.#fileOf(name);
    const writeNow = (write: Write): void => this.#queue.overtake(file.path, write);
    // A listener may throw to stop the save, and it is only told once the bytes are no longer lent.
    if (this.#options.onWarning) writeNow(this.#snapshot(file, program, state));
    else this.#lend(file, program, state, (bytes, form) => writeNow((turn) => this.#write(file, bytes, form, turn)));
    this.#settle(name, ++this.#calls);
    return this.#resultOf(file.path);
  }

  /** The report, or undefined if there is no such file. It sees every save that was called before it. */
  async restore<S extends object>(
    name: string,
    program: Program<S>,
    state: NoInfer<Partial<S>>,
    options?: StoreRestoreOptions,
  ): Promise<RestoreReport | undefined> {
    return this.restoreSync(name, program, state, options);
  }

  restoreSync<S extends object>(
    name: string,
    program: Program<S>,
    state: NoInfer<Partial<S>>,
    options?: StoreRestoreOptions,
  ): RestoreReport | undefined {
    const file = this.#fileOf(name);
    const { limits } = this.#options;
    const reading = options ? { ...this.#reading, ...options } : this.#reading;
    const restore = (stored: Uint8Array): RestoreReport =>
      restoreObject(program, state, unpack(stored, limits), reading);
    this.#queue.finishNow(file.path);
    if (options?.backup === undefined) {
      file.form = undefined;
      return guarded("read the savefile", file.path, () =>
        file.restoreWith((stored) => {
          if (this.#options.keepForm) file.form = storedFormOf(stored, this.#options) ?? null;
          return restore(stored);
        }),
      );
    }
    if (!Number.isSafeInteger(options.backup) || options.backup < 1) fail("bad-option", "backups are numbered from 1");
    const backup = file.backup(options.backup);
    return guarded("read the backup", backup, () =>
      readIfPresent(backup, limits, (stored) => stored && restore(stored)),
    );
  }

  async exists(name: string): Promise<boolean> {
    return this.#isPresent(this.#fileOf(name).path);
  }

  /** Whether there was a file. Saves of the name that were called earlier do not bring it back. */
  async remove(name: string): Promise<boolean> {
    const file = this.#fileOf(name);
    const wasPresent = this.#isPresent(file.path);
    const { sync } = this.#options;
    const removal: Write = ({ landed }) => {
      this.#protect(file, () => fs.rmSync(file.path, { force: true }));
      // The plain file that an `.o.gz` was hiding would come back to life.
      if (file.path.endsWith(".o.gz")) fs.rmSync(file.path.slice(0, -".gz".length), { force: true });
      file.wrote(undefined);
      file.form = undefined;
      landed();
      return syncIfWanted(sync === true && fs.existsSync(path.dirname(file.path)), path.dirname(file.path));
    };
    guarded("remove the savefile", file.path, () => this.#queue.overtake(file.path, removal));
    return wasPresent;
  }

  /** The names in and below a directory, sorted. */
  async list(directory = ""): Promise<string[]> {
    this.#checkOpen();
    return guarded("list the savefiles", directory, () => {
      const within = this.#root.directoryOf(directory);
      const pending = this.#queue.files.filter((file) => isWithin(within, file)).map((file) => this.#root.nameOf(file));
      return [...new Set([...this.#root.namesIn(directory), ...pending])].sort();
    });
  }

  /** Waits for every save called so far. Then it throws those that failed, unless a later save made them good. */
  async flush(): Promise<void> {
    await this.#queue.drain();
    await new Promise(setImmediate);
    const failures = [...this.#newestSaves].flatMap(([name, { error }]) => (error ? [[name, error] as const] : []));
    this.#newestSaves.clear();
    if (failures.length === 0) return;
    const issues = failures.flatMap(([name, error]) => error.issues.map((issue): Issue => ({ file: name, ...issue })));
    throw new SavefileError(issues, { cause: failures[0]?.[1].cause });
  }

  /** Flushes, and refuses every later call. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.flush();
  }

  #settle(name: string, call: number, error?: SavefileError): void {
    if (call > (this.#newestSaves.get(name)?.call ?? 0)) this.#newestSaves.set(name, { call, error });
  }

  #checkOpen(): void {
    if (this.#isClosed) fail("io", "the store is closed");
  }

  #isPresent(file: string): boolean {
    return this.#queue.has(file) || fs.existsSync(file);
  }

  #fileOf(name: string): GuardedFile {
    this.#checkOpen();
    const real = guarded("find the savefile", name, () => this.#root.fileOf(name));
    const file = this.#files.get(real) ?? new GuardedFile(real, this.#options.limits);
    this.#files.set(real, file);
    return file;
  }

  #resultOf(file: string): Saved {
    return this.#results.get(file) ?? { file };
  }

  #snapshot(file: GuardedFile, program: Program<object>, state: object): Write {
    return this.#lend(file, program, state, (bytes, form): Write => {
      const snapshot = form ? bytes : bytes.slice();
      return (turn) => this.#write(file, snapshot, form, turn);
    });
  }

  /** The bytes are only lent, unless a form has encoded them. */
  #lend<T>(
    file: GuardedFile,
    program: Program<object>,
    state: object,
    use: (bytes: Uint8Array, form?: StoredForm) => T,
  ): T {
    const options = this.#options;
    return guarded("save", file.path, () => {
      const form = options.keepForm ? this.#formOf(file) : undefined;
      return saveObjectBytes(program, state, options, (bytes) => use(form?.encode(bytes) ?? bytes, form), form?.target);
    });
  }

  #formOf(file: GuardedFile): StoredForm | undefined {
    if (file.form === undefined) {
      const stored = file.peek();
      file.form = (stored && storedFormOf(stored, this.#options)) ?? null;
    }
    return file.form ?? undefined;
  }

  *#write(
    file: GuardedFile,
    snapshot: Uint8Array,
    form: StoredForm | undefined,
    { isWanted, landed }: Parameters<Write>[0],
  ): Steps {
    try {
      const isCompressed = form?.isCompressed ?? (this.#options.gzip || file.path.endsWith(".gz"));
      const stored = isCompressed ? gzip(snapshot) : snapshot;
      const isForeign: DialectTest = (old, wasRestored) => isOtherDialect(old, snapshot, this.#options, wasRestored);
      const onNew = (): void => this.#root.makeDirectory(path.dirname(file.path));
      const commit = (rename: () => void): void => {
        if (!isWanted()) return;
        this.#protect(
          file,
          () => {
            rename();
            file.wrote(stored);
            landed();
          },
          form ? undefined : isForeign,
        );
      };
      yield* replaceFile(file.path, stored, { sync: this.#options.sync === true, commit, onNew });
    } catch (error) {
      throw ioError("write the savefile", file.path, error);
    }
  }

  #protect(file: GuardedFile, destroy: () => void, isForeign?: DialectTest): void {
    const keptAside = file.protect(this.#options.backups ?? 0, isForeign);
    try {
      destroy();
    } catch (error) {
      if (keptAside) fs.rmSync(keptAside.keptAs, { force: true });
      throw error;
    }
    if (keptAside) this.#results.set(file.path, { file: file.path, keptAside });
    else this.#results.delete(file.path);
    // Later, so that the host's code cannot run, or throw, in the middle of a write.
    if (keptAside) queueMicrotask(() => this.#options.onKeptAside?.(keptAside));
  }
}

function* syncIfWanted(isWanted: boolean, directory: string): Steps {
  if (isWanted) yield* syncDirectory(directory);
}

function guarded<T>(action: string, file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError(action, file, error);
  }
}

/** Opens a store, creating its directory and clearing away the temporary files that a crash left in it. */
export function openStore(directory: string, options: StoreOptions = {}): Store {
  return new Store(directory, options);
}
