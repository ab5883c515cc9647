import { type Issue, SavefileError } from "../issues/error.js";
import { gzipMismatches } from "../node/gzip-mismatches.js";
import { readLimited, unpack } from "../node/read-file.js";
import { ioError, withIoErrors } from "../node/system-errors.js";
import { refuseUnwritable } from "../node/write/access.js";
import { openSource, type Source } from "../savefile/open.js";
import { decodeText, isGzip } from "../text/source/decode.js";
import type { CheckOptions } from "../tools/check.js";
import { printIssues, type Subject } from "./messages.js";

/** Issues that have been printed, on their way to becoming exit status 1. */
export const REPORTED = Symbol("reported");

/** A savefile named on the command line, read when first needed. */
export class Input implements Subject {
  readonly name: string;
  /** In a run over many files, warnings wait here to be counted. */
  heldWarnings: Issue[] | undefined;
  #stored: Uint8Array | undefined;
  #bytes: Uint8Array | undefined;
  #source: Source | undefined;

  constructor(
    readonly path: string,
    readonly options: CheckOptions,
  ) {
    this.name = path === "-" ? "<stdin>" : path;
  }

  /** As they are on disk. */
  get stored(): Uint8Array {
    try {
      this.#stored ??= readLimited(this.path === "-" ? 0 : this.path, this.options.limits);
      return this.#stored;
    } catch (error) {
      throw ioError("read the file", this.name, error);
    }
  }

  /** After gunzip. */
  get bytes(): Uint8Array {
    this.#bytes ??= unpack(this.stored, this.options.limits);
    return this.#bytes;
  }

  get source(): Source {
    this.#source ??= openSource(this.bytes, this.options);
    return this.#source;
  }

  text(): Pick<Source, "text" | "stringCodec"> | undefined {
    if (!this.#bytes) return undefined;
    try {
      return this.source;
    } catch {
      // The header is at fault. Where even decoding fails, the message stands without an excerpt.
      return this.#bytes[0] === 0xff || this.#bytes[0] === 0xfe
        ? undefined
        : { ...decodeText(this.#bytes), stringCodec: undefined };
    }
  }

  warn(warnings: readonly Issue[]): void {
    if (this.heldWarnings) this.heldWarnings = this.heldWarnings.concat(warnings);
    else printIssues("warning", warnings, this);
  }

  readonly onWarning = (warning: Issue): void => this.warn([warning]);

  /** Takes as much of a gzip file as is there, and gives what is wrong with it. */
  unpackWhatRemains(): readonly Issue[] {
    try {
      this.#bytes = unpack(this.stored, this.options.limits);
      return [];
    } catch (error) {
      this.#bytes = unpack(this.stored, this.options.limits, true);
      return (error as SavefileError).issues;
    }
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

  gzipMismatches(): Issue[] {
    const source = this.text() && this.#source;
    return source ? gzipMismatches(source, this.path, isGzip(this.stored), this.options) : [];
  }

  /** So that nobody works on a file that cannot be written back. */
  refuseUnwritable(): void {
    withIoErrors("write the file", this.name, () => refuseUnwritable(this.path));
  }
}
