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
  /** Called the moment that the file holds the state. */
  onLanded(): void;
}

export class Snapshots {
  constructor(
    private readonly root: StoreRoot,
    private readonly settings: Settings,
  ) {}

  /** A write that can wait. */
  take(save: Save): Write {
    const { file, onLanded } = save;
    return this.serialize(save, (bytes, form): Write => {
      const snapshot = form ? bytes : bytes.slice();
      return (turn) => this.write(file, snapshot, form, turn, onLanded);
    });
  }

  /** A write that must be over when `use` returns. That saves a copy. */
  lend(save: Save, use: (write: Write) => void): void {
    // A listener may throw to stop the save, and it is only told once the bytes are no longer lent.
    if (this.settings.onWarning) use(this.take(save));
    else this.serialize(save, (bytes, form) => use((turn) => this.write(save.file, bytes, form, turn, save.onLanded)));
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
    file: GuardedFile,
    snapshot: Uint8Array,
    form: StoredForm | undefined,
    turn: Turn,
    onLanded: () => void,
  ): Steps {
    const { settings } = this;
    try {
      const isCompressed = form?.isCompressed ?? (settings.gzip || file.path.endsWith(".gz"));
      const stored = isCompressed ? gzip(snapshot) : snapshot;
      const isForeign: DialectTest = (old, wasRestored) => isOtherDialect(old, snapshot, settings, wasRestored);
      const onNew = (): void => this.root.makeDirectory(path.dirname(file.path));
      const commit = (rename: () => void): void => {
        if (!turn.isWanted()) return;
        file.replace(stored, rename, form ? undefined : isForeign);
        turn.landed();
        onLanded();
      };
      yield* replaceFile(file.path, stored, { sync: settings.sync, commit, onNew });
    } catch (error) {
      throw ioError("write the savefile", file.path, error);
    }
  }
}
