// From a state to the write that puts it in its file.
import path from "node:path";
import { saveObjectBytes } from "../../persist/save/save.js";
import type { Program } from "../../schema/program.js";
import { gzip } from "../read-file.js";
import { ioError, withIoErrors } from "../system-errors.js";
import { replaceFile } from "../write/atomic.js";
import type { Steps } from "../write/steps.js";
import type { DialectTest, GuardedFile } from "./guarded-file.js";
import type { Settings } from "./options.js";
import type { StoreRoot } from "./root.js";
import { isOtherDialect, type StoredForm } from "./stored-form.js";
import type { Turn, Write } from "./write-queue.js";

export interface Save {
  file: GuardedFile;
  program: Program<object>;
  state: object;
  /** The file's count when the save was called. */
  missedRestores: number;
  /** Called the moment that the file holds the state. */
  onLanded(): void;
}

export class Snapshots {
  /** More than one if a hook or a listener saves. */
  private readonly underWay: { file: GuardedFile; write?: Write }[] = [];

  constructor(
    private readonly root: StoreRoot,
    private readonly settings: Settings,
  ) {}

  /** A write that can wait. */
  take(save: Save): Write {
    const taking: (typeof this.underWay)[number] = { file: save.file };
    this.underWay.push(taking);
    try {
      this.serialize(save, (bytes, form) => {
        const snapshot = form ? bytes : bytes.slice();
        taking.write = (turn) => this.write(save, snapshot, form, turn);
      });
    } finally {
      this.underWay.pop();
    }
    // A save whose `onWarning` made this one is the older, but comes to the queue later.
    for (const outer of this.underWay) if (outer.file === save.file && outer.write) outer.write = taking.write;
    return taking.write as Write;
  }

  /** A write that must be over when `use` returns. That saves a copy. */
  lend(save: Save, use: (write: Write) => void): void {
    // A listener may throw to stop the save, and it is only told once the bytes are no longer lent.
    if (this.settings.onWarning) use(this.take(save));
    else this.serialize(save, (bytes, form) => use((turn) => this.write(save, bytes, form, turn)));
  }

  /** The bytes are only lent, unless a form has encoded them. */
  private serialize<T>({ file, program, state }: Save, use: (bytes: Uint8Array, form?: StoredForm) => T): T {
    const { settings } = this;
    return withIoErrors("save", file.path, () => {
      const form = settings.keepForm ? file.formToKeep() : undefined;
      return saveObjectBytes(
        program,
        state,
        settings,
        (bytes) => use(form?.encode(bytes) ?? bytes, form),
        form?.target,
      );
    });
  }

  private *write(
    { file, missedRestores, onLanded }: Save,
    snapshot: Uint8Array,
    form: StoredForm | undefined,
    turn: Turn,
  ): Steps {
    const { settings } = this;
    try {
      const isCompressed = form?.isCompressed ?? (settings.gzip || file.path.endsWith(".gz"));
      const stored = isCompressed ? gzip(snapshot) : snapshot;
      const isForeign: DialectTest = (old, wasRestored) => isOtherDialect(old, snapshot, settings, wasRestored);
      const onNew = (): void => this.root.makeDirectory(path.dirname(file.path));
      const commit = (rename: () => void): void => {
        if (!turn.isWanted()) return;
        file.replace(stored, rename, missedRestores, form ? undefined : isForeign);
        turn.landed();
        onLanded();
      };
      yield* replaceFile(file.path, stored, { sync: settings.sync, commit, onNew });
    } catch (error) {
      throw ioError("write the savefile", file.path, error);
    }
  }
}
