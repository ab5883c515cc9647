// All that a document's meaning takes from the disk: its settings, its file, and the `edit` that it may belong to.

import { fileURLToPath } from "node:url";
import { BoundFile, type CheckOptions } from "../edit/bound-file.js";
import type { Shape } from "../edit/shapes/shape.js";
import { ownShapeOf } from "../edit/shapes/unusual.js";
import { leniently } from "../issues/error.js";
import { KeptEdit } from "../node/kept-edit.js";
import { isFile } from "../node/mudlib/load-program.js";
import type { MudlibFlags, MudlibSettings } from "../node/mudlib/settings.js";
import { readLimited, unpack } from "../node/read-file.js";
import { withIoErrors } from "../node/system-errors.js";
import { openSource } from "../savefile/open.js";
import type { Program } from "../schema/program.js";
import { isGzip } from "../text/source/decode.js";
import { Draft } from "../tools/draft.js";
import type { Mudlibs } from "./mudlibs.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import { Stamps } from "./stamps.js";
import { StoredText } from "./stored-text.js";

/** Undefined for a text that is in no file of this machine, such as an untitled one. */
function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export class Origin {
  /** The savefile. During an `edit`, that is not the file which the editor has. */
  readonly path: string | undefined;
  readonly edit: KeptEdit | undefined;
  readonly settings: Outcome<MudlibSettings>;
  readonly stored: StoredText;
  readonly isPacked: boolean;
  private readonly stamps = new Stamps();
  #savedFile: Outcome<BoundFile | undefined> | undefined;
  #ownShape: Shape | undefined;
  #draft: { program: Program | undefined; draft: Draft | undefined } | undefined;

  constructor(
    uri: string,
    private readonly flags: MudlibFlags,
    private readonly mudlibs: Mudlibs,
  ) {
    const file = pathOf(uri);
    this.edit = file === undefined ? undefined : KeptEdit.withText(file);
    this.path = this.edit?.record.savefile ?? file;
    for (const read of this.path && file ? [file, this.path, `${this.path}.gz`] : []) this.stamps.note(read);
    this.settings = this.presentSettings();
    const content = this.read(file);
    this.isPacked = content?.isPacked ?? false;
    this.stored = new StoredText(content?.bytes, this.settings.value?.options.codec);
  }

  get isStale(): boolean {
    return this.presentSettings() !== this.settings || this.stamps.areStale;
  }

  get options(): CheckOptions {
    return this.settings.value?.optionsFor(this.path) ?? {};
  }

  /** The savefile as it is on disk. Undefined if it does not read. */
  get savedFile(): BoundFile | undefined {
    const { options } = this;
    this.#savedFile ??= outcomeOf(() => {
      const bytes = this.read(this.path)?.bytes;
      const source = bytes && openSource(bytes, options);
      const program = source && leniently(() => this.settings.value?.programFor({ path: this.path, source }));
      return bytes && new BoundFile(bytes, { ...options, program }, source);
    });
    return this.#savedFile.value;
  }

  get ownShape(): Shape | undefined {
    this.#ownShape ??= this.savedFile && ownShapeOf(this.savedFile);
    return this.#ownShape;
  }

  /** What `edit` holds the text to. */
  draftFor(program: Program | undefined): Draft | undefined {
    const { edit } = this;
    if (!edit) return undefined;
    if (!this.#draft || this.#draft.program !== program) {
      const options = { ...this.options, acceptLoss: edit.record.flags.acceptLoss === true };
      const draft = leniently(() => new Draft(this.read(this.path)?.bytes ?? edit.original, { ...options, program }));
      this.#draft = { program, draft };
    }
    return this.#draft.draft;
  }

  private presentSettings(): Outcome<MudlibSettings> {
    const record = this.edit?.record;
    return this.mudlibs.settingsFor(this.path, record?.flags ?? this.flags, record?.workingDirectory);
  }

  private read(file: string | undefined): { bytes: Uint8Array; isPacked: boolean } | undefined {
    const limits = this.settings.value?.options.limits;
    if (file === undefined || !isFile(file)) return undefined;
    return leniently(() => {
      const stored = withIoErrors("read the file", file, () => readLimited(file, limits));
      return { bytes: unpack(stored, limits), isPacked: isGzip(stored) };
    });
  }
}
