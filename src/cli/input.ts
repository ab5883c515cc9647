import type { BoundFile } from "../edit/bound-file.js";
import { type Issue, leniently, SavefileError } from "../issues/error.js";
import { withNotesOf } from "../issues/notes.js";
import { MudlibFile } from "../node/mudlib/file.js";
import { withIoErrors } from "../node/system-errors.js";
import { refuseUnwritable } from "../node/write/access.js";
import type { Source } from "../savefile/open.js";
import type { Program } from "../schema/program.js";
import { decodeText } from "../text/source/decode.js";
import { printIssues, type Subject } from "./messages.js";

/** Issues that have been printed, on their way to becoming exit status 1. */
export const REPORTED = Symbol("reported");

/** A savefile named on the command line, read when first needed. */
export class Input extends MudlibFile implements Subject {
  /** While this is set, warnings are not printed. A run over many files counts them afterwards. */
  heldWarnings: Issue[] | undefined;

  /** Warnings about the file's surroundings, which are given when it is first read. */
  untold: Issue[] = [];

  override get stored(): Uint8Array {
    if (this.untold.length > 0) this.warn(this.untold.splice(0));
    return super.stored;
  }

  text(): Pick<Source, "text" | "stringCodec"> | undefined {
    const { unpacked } = this;
    if (!unpacked) return undefined;
    // Where the header is at fault there is no source. Where even decoding fails, the message stands without an excerpt.
    return leniently(() => this.source) ?? leniently(() => ({ ...decodeText(unpacked), stringCodec: undefined }));
  }

  /** The program, for a command that only looks. Broken code is when a keeper most needs to, so that is only a warning. */
  programIfItLoads(): Program | undefined {
    const { source } = this;
    try {
      return this.settings.programFor({ path: this.standsFor, source });
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      const issue = error.issues[0] as Issue;
      const message = `${issue.message}; ${this.name} is read without its program`;
      this.warn([withNotesOf(issue, { ...issue, message })]);
      return undefined;
    }
  }

  /** The file as it is shown: its warnings are printed, and its classes have their names where those are known. */
  named(guesses = true): BoundFile {
    const file = this.bind({ program: this.source.dialect.byPosition ? this.programIfItLoads() : undefined });
    this.warn(file.reading.warnings);
    return file.named(guesses);
  }

  warn(warnings: readonly Issue[]): void {
    if (this.heldWarnings) this.heldWarnings = this.heldWarnings.concat(warnings);
    else printIssues("warning", warnings, this);
  }

  /** Runs work on this file, and prints its errors with excerpts. */
  reporting<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SavefileError) || error.issues[0]?.code === "bad-option") throw error;
      printIssues("error", error.issues, this);
      throw REPORTED;
    }
  }

  /** So that nobody works on a file that cannot be written back. */
  refuseUnwritable(): void {
    withIoErrors("write the file", this.name, () => refuseUnwritable(this.path));
  }
}
