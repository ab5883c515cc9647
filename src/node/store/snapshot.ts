// From a state to the bytes that wait for their file, and how they get into it.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { saveObjectBytes } from "../../persist/save/save.js";
import type { Program } from "../../schema/program.js";
import { onDisk } from "../file-names.js";
import { gzip } from "../read-file.js";
import { ioError, withIoErrors } from "../system-errors.js";
import { createFile, replaceFile } from "../write/atomic.js";
import type { Steps } from "../write/steps.js";
import type { DialectTest, GuardedFile } from "./guarded-file.js";
import type { KeptAside, Settings } from "./options.js";
import type { StoreRoot } from "./root.js";
import { isOtherDialect, type StoredForm } from "./stored-form.js";
import type { Turn } from "./write-queue.js";

export interface Save {
  file: GuardedFile;
  program: Program<object>;
  state: object;
  /** The file's count when the save was called. */
  missedRestores: number;
  /** Called the moment that the file holds the state. */
  onLanded(): void;
}

export class Snapshot {
  private packed: Uint8Array | undefined;

  constructor(
    readonly save: Save,
    public text: Uint8Array,
    private readonly form: StoredForm | undefined,
    private readonly root: StoreRoot,
    private readonly settings: Settings,
  ) {}

  get path(): string {
    return this.save.file.path;
  }

  /** If the file holds this text already, the save counts as done. */
  confirmIfStored(): boolean {
    const isStored = this.save.file.confirm(this.text, this.isCompressed);
    if (isStored) this.save.onLanded();
    return isStored;
  }

  reasonToKeep(): KeptAside["reason"] | undefined {
    return this.save.file.reasonToKeep(this.dialectTest);
  }

  /** Writes the file that is to replace the savefile. */
  stage(staged: string): Steps {
    const like = withIoErrors("write the savefile", this.path, () => {
      const old = fs.statSync(onDisk(this.path), { throwIfNoEntry: false });
      if (!old) this.makeDirectory();
      // The rename would fail only when other files of the commit are new already.
      if (old?.isDirectory()) fail("io", "cannot write the savefile: it is a directory");
      return old;
    });
    return createFile(staged, [this.stored], { sync: this.settings.sync, like });
  }

  land(rename: () => void): void {
    this.save.file.replace(this.stored, rename, this.save.missedRestores, this.dialectTest);
    this.save.onLanded();
  }

  /** Replaces the file by itself. */
  *write(turn: Turn): Steps {
    const { file } = this.save;
    const commit = (rename: () => void): void => {
      if (!turn.isWanted()) return;
      this.land(rename);
      file.unsyncedBy = this;
      turn.landed();
    };
    try {
      yield* replaceFile(file.path, this.stored, {
        sync: this.settings.sync,
        commit,
        onNew: () => this.makeDirectory(),
      });
    } catch (error) {
      throw ioError("write the savefile", file.path, error);
    }
    if (file.unsyncedBy === this) file.unsyncedBy = undefined;
  }

  private get isCompressed(): boolean {
    return this.form?.isCompressed ?? (this.settings.gzip || this.path.endsWith(".gz"));
  }

  private get stored(): Uint8Array {
    this.packed ??= this.isCompressed ? gzip(this.text) : this.text;
    return this.packed;
  }

  private get dialectTest(): DialectTest | undefined {
    return this.form ? undefined : (old, wasRestored) => isOtherDialect(old, this.text, this.settings, wasRestored);
  }

  private makeDirectory(): void {
    this.root.makeDirectory(path.dirname(this.path));
  }
}

export class Snapshots {
  /** The snapshots of each call that has not reached the queue yet. Calls nest if a hook or a listener saves. */
  private readonly underWay: Snapshot[][] = [];

  constructor(
    private readonly root: StoreRoot,
    private readonly settings: Settings,
  ) {}

  /** Takes snapshots that own their bytes, so that they can wait in the queue. */
  take(saves: readonly Save[]): Snapshot[] {
    const taken: Snapshot[] = [];
    this.underWay.push(taken);
    try {
      for (const save of saves) this.serialize(save, true, (snapshot) => taken.push(snapshot));
    } finally {
      this.underWay.pop();
    }
    // An outer call, whose hook made this save, reaches the queue later. Its older text must not overwrite this one.
    for (const outer of this.underWay.flat())
      outer.text = taken.find(({ path: file }) => file === outer.path)?.text ?? outer.text;
    return taken;
  }

  /** Takes a snapshot that is valid only until `use` returns, which avoids copying its bytes. */
  lend(save: Save, use: (snapshot: Snapshot) => void): void {
    // A listener may throw to stop the save, and it is only told once the bytes are no longer lent.
    if (this.settings.onWarning || this.underWay.length > 0) use(this.take([save])[0] as Snapshot);
    else this.serialize(save, false, use);
  }

  private serialize(save: Save, copies: boolean, use: (snapshot: Snapshot) => void): void {
    const { root, settings } = this;
    const { file, program, state } = save;
    withIoErrors("save", file.path, () => {
      const form = settings.keepForm ? file.formToKeep() : undefined;
      const useBytes = (bytes: Uint8Array): void =>
        use(new Snapshot(save, form?.encode(bytes) ?? (copies ? bytes.slice() : bytes), form, root, settings));
      saveObjectBytes(program, state, settings, useBytes, form?.target);
    });
  }
}
