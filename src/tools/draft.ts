// A savefile on its way through an editor: the text to show, and what the edited text makes of the file.

import type { DialectName } from "../dialects/table.js";
import { nameAllMembers, refuseOtherOrder } from "../edit/name-members.js";
import { fail, type Issue, SavefileError, START_OF_FILE } from "../issues/error.js";
import { checkSource } from "../persist/restore/dry-run.js";
import {
  readSavefile,
  type Savefile,
  savefileOf,
  type WriteOptions,
  writeAndCheck,
  writeSavefile,
} from "../persist/savefile.js";
import { openSource, type Source } from "../savefile/open.js";
import { type Reading, read, readLeniently } from "../savefile/read.js";
import { isForDriver, verdictOn } from "../savefile/verdict.js";
import type { Program } from "../schema/program.js";
import { hasComments, type Parsed } from "../text/grammar/parse.js";
import { sameBytes } from "../text/source/codec.js";
import type { Style } from "../text/source/source.js";
import type { CheckOptions } from "./check.js";
import { type Difference, diffSavefiles } from "./diff.js";
import { mergeSavefiles } from "./merge/merge.js";
import { newNames } from "./new-names.js";

export interface Accepted {
  /** Undefined if the file would say what it says already. */
  bytes: Uint8Array | undefined;
  warnings: Issue[];
  losesComments: boolean;
  differences(): Difference[];
}

export interface CarriedOver {
  text: Uint8Array;
  conflicts: string[];
  /** Of the edited text. The new one has only what was read, so it cannot give them again. */
  warnings: readonly Issue[];
  losesComments: boolean;
}

function refuseOtherHeader({ header }: Source, dialect: DialectName, style: Style): void {
  if (header.dialect !== dialect || header.style !== style)
    fail("bad-header", "the header line says how the rest is to be read, so it must stay as it was", START_OF_FILE);
}

export class Draft {
  /** The readable form. A file that has that form already, or that does not read, is shown as it is. */
  readonly text: Uint8Array;
  /** Why the file does not read. */
  readonly faults: readonly Issue[];
  readonly warnings: readonly Issue[];
  private readonly source: Source;
  private readonly file: Savefile;
  private readonly parsed: Parsed;
  private readonly isVerbatim: boolean;

  constructor(
    original: Uint8Array,
    private readonly program: Program<object> | undefined,
    private readonly options: CheckOptions & { acceptLoss?: boolean },
  ) {
    this.source = openSource(original, options);
    const reading = readLeniently(this.source);
    this.parsed = reading.parsed;
    this.faults = reading.errors;
    this.warnings = reading.warnings;
    this.file = savefileOf(this.source, reading, options.codec);
    this.isVerbatim = this.faults.length > 0 || this.file.style === "readable";
    const { variables } = this.file;
    const declared = program && this.source.dialect.savedVariables(program);
    const named = { ...this.file, variables: declared ? nameAllMembers(variables, declared) : variables };
    this.text = this.isVerbatim ? original : writeSavefile(named, { style: "readable", limits: options.limits });
  }

  /** What there is to say of the edited text, and the driver form's bytes if it may be saved in that form. */
  review(source: Source, given?: Reading): { errors: Issue[]; warnings: Issue[]; bytes?: Uint8Array } {
    const { file, options } = this;
    refuseOtherHeader(source, file.dialect, this.isVerbatim ? file.style : "readable");
    const reading = given ?? read(source);
    const { errors, warnings: found } = checkSource(source, this.program, options, reading);
    if (errors.length > 0) return { errors, warnings: found };
    const warnings = found.concat(this.program ? [] : newNames(this.source, this.parsed, source, reading.parsed));
    if (file.style === "readable")
      return { errors, warnings: warnings.concat(isForDriver(source, options) ? verdictOn(source, {}) : []) };
    if (source.dialect.byPosition && this.program) refuseOtherOrder(reading.parsed?.tree, this.program);
    const bytes = writeAndCheck(
      { ...file, variables: reading.variables },
      { ...this.writing, onWarning: (warning) => warnings.push(warning) },
      { program: this.program, hasEncoding: options.codec !== undefined },
    );
    return { errors, warnings, bytes };
  }

  private get writing(): WriteOptions {
    const { limits, acceptLoss, driverCheck } = this.options;
    return { limits, acceptLoss, driverCheck };
  }

  /** Throws what is wrong with the edited text. The result has the form, format and encoding that the file had. */
  accept(edited: Uint8Array): Accepted {
    const { file, options, writing } = this;
    const source = openSource(edited, options);
    const { errors, warnings, bytes } = this.review(source);
    if (errors.length > 0) throw new SavefileError(errors);
    const differences = (): Difference[] =>
      diffSavefiles(this.whatReads(this.text), readSavefile(edited, options), options);
    if (!bytes) return { bytes: edited, warnings, losesComments: false, differences };
    const isSame = !this.isVerbatim && sameBytes(bytes, writeSavefile(file, { ...writing, acceptLoss: true }));
    return {
      bytes: isSame ? undefined : bytes,
      warnings,
      losesComments: hasComments(source) || (!isSame && hasComments(this.source)),
      differences,
    };
  }

  /** Why a file that reads would not restore into its program. */
  misfits(): Issue[] {
    return this.faults.length > 0 ? [] : checkSource(this.source, this.program, this.options).errors;
  }

  /**
   * This text with the changes that made `edited` of `earlier`, the text of an earlier draft.
   * Throws what is wrong with `edited`.
   */
  merge(earlier: Uint8Array, edited: Uint8Array): CarriedOver {
    const { options } = this;
    const [base, theirs] = [this.whatReads(earlier), readSavefile(this.text, options)];
    const source = openSource(edited, options);
    refuseOtherHeader(source, base.dialect, base.style);
    const ours = readSavefile(edited, options);
    const { variables, conflicts } = mergeSavefiles(base, ours, theirs, options.limits);
    const isUntouched = conflicts.length > 0 || sameBytes(earlier, edited);
    return {
      text: isUntouched
        ? this.text
        : writeSavefile({ ...theirs, variables }, { style: "readable", limits: options.limits }),
      conflicts,
      warnings: isUntouched ? [] : ours.warnings,
      losesComments: !isUntouched && (hasComments(source) || (this.isVerbatim && hasComments(this.source))),
    };
  }

  private whatReads(text: Uint8Array): Savefile {
    const source = openSource(text, this.options);
    return savefileOf(source, readLeniently(source), this.options.codec);
  }
}
