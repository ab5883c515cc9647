// The one way in which a savefile on disk is opened: under its mudlib's settings, and with its program.
import type { DialectName } from "../../dialects/table.js";
import { BoundFile, type Checked, type CheckOptions } from "../../edit/bound-file.js";
import { type Issue, leniently } from "../../issues/error.js";
import { openSource, type Source } from "../../savefile/open.js";
import type { Program } from "../../schema/program.js";
import { isGzip } from "../../text/source/decode.js";
import { gzipMismatches } from "../gzip-mismatches.js";
import { type GzipDamage, readLimited, unpack, unpackWhatRemains } from "../read-file.js";
import { ioError } from "../system-errors.js";
import type { MudlibSettings } from "./settings.js";

/** Each part is read when it is first needed. The path `-` is standard input. */
export class MudlibFile {
  readonly options: CheckOptions;
  protected unpacked: Uint8Array | undefined;
  #stored: Uint8Array | undefined;
  #source: Source | undefined;

  /** `standsFor` is the file whose program it has. */
  constructor(
    readonly path: string,
    readonly settings: MudlibSettings,
    protected readonly standsFor = path,
    readonly name = path === "-" ? "<stdin>" : path,
  ) {
    this.options = settings.optionsFor(standsFor);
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
    this.unpacked ??= unpack(this.stored, this.options.limits);
    return this.unpacked;
  }

  get source(): Source {
    this.#source ??= openSource(this.bytes, this.options);
    return this.#source;
  }

  /** Takes as much of a gzip file as is there, and gives what is wrong with it. */
  unpackWhatRemains(): GzipDamage | undefined {
    const { text, damage } = unpackWhatRemains(this.stored, this.options.limits);
    this.unpacked = text;
    return damage;
  }

  /** Undefined if none is known. It throws if that does not load. `dialect` is the driver that compiles it. */
  program(dialect?: DialectName): Program | undefined {
    return this.settings.programFor({ path: this.standsFor, source: this.source }, dialect);
  }

  bind({ program } = { program: this.program() }): BoundFile {
    return new BoundFile(this.bytes, { ...this.options, program }, this.source);
  }

  check(file = this.bind()): Checked {
    const { errors, warnings } = file.check();
    return { errors, warnings: warnings.concat(this.gzipMismatches()) };
  }

  gzipMismatches(): Issue[] {
    const source = leniently(() => this.source);
    return source ? gzipMismatches(source, this.path, isGzip(this.stored), this.options) : [];
  }
}
