// A savefile on its way through an editor: the text to show, and what the edited text makes of the file.

import { openSource, type Source } from "../dialects/open.js";
import { readLeniently } from "../dialects/read.js";
import { isForDriver, verdictOn } from "../dialects/verdict.js";
import { nameAllMembers } from "../edit/name-members.js";
import { fail, type Issue, SavefileError, START_OF_FILE } from "../issues/error.js";
import { checkSource } from "../persist/restore/dry-run.js";
import { readSavefile, type Savefile, savefileOf, writeOnTrial, writeSavefile } from "../persist/savefile.js";
import type { Program } from "../schema/program.js";
import { hasComments } from "../text/grammar/parse.js";
import { sameBytes } from "../text/source/codec.js";
import type { CheckOptions } from "./check.js";

export interface Accepted {
  /** Undefined if the file would say what it says already. */
  bytes: Uint8Array | undefined;
  warnings: Issue[];
  losesComments: boolean;
}

export class Draft {
  /** The readable form. A file that has that form already, or that does not read, is shown as it is. */
  readonly text: Uint8Array;
  /** Why the file does not read. */
  readonly faults: readonly Issue[];
  readonly warnings: readonly Issue[];
  private readonly source: Source;
  private readonly file: Savefile;
  private readonly isVerbatim: boolean;

  constructor(
    original: Uint8Array,
    private readonly program: Program<object> | undefined,
    private readonly options: CheckOptions & { acceptLoss?: boolean },
  ) {
    this.source = openSource(original, options);
    const reading = readLeniently(this.source);
    this.faults = reading.errors;
    this.warnings = reading.warnings;
    this.file = savefileOf(this.source, reading, options.codec);
    this.isVerbatim = this.faults.length > 0 || this.file.style === "readable";
    const { variables } = this.file;
    const declared = program && this.source.dialect.savedVariables(program);
    const named = { ...this.file, variables: declared ? nameAllMembers(variables, declared) : variables };
    this.text = this.isVerbatim ? original : writeSavefile(named, { style: "readable", limits: options.limits });
  }

  /** Throws what is wrong with the edited text. The result has the form, format and encoding that the file had. */
  accept(edited: Uint8Array): Accepted {
    const { file, options } = this;
    const source = openSource(edited, options);
    const { style, dialect } = source.header;
    if (dialect !== file.dialect || style !== (this.isVerbatim ? file.style : "readable")) {
      fail("bad-header", "the header line says how the rest is to be read, so it must stay as it was", START_OF_FILE);
    }
    const { errors, warnings: found } = checkSource(source, this.program, options);
    if (errors.length > 0) throw new SavefileError(errors);
    const warnings = [...found];
    if (file.style === "readable") {
      const objections = isForDriver(source, options) ? verdictOn(source, {}) : [];
      return { bytes: edited, warnings: warnings.concat(objections), losesComments: false };
    }

    const writing = { limits: options.limits, acceptLoss: options.acceptLoss, driverCheck: options.driverCheck };
    const { variables } = readSavefile(edited, options);
    const bytes = writeOnTrial(
      { ...file, variables },
      { ...writing, onWarning: (warning) => warnings.push(warning) },
      { program: this.program, hasEncoding: options.codec !== undefined },
    );
    const isSame = !this.isVerbatim && sameBytes(bytes, writeSavefile(file, { ...writing, acceptLoss: true }));
    return {
      bytes: isSame ? undefined : bytes,
      warnings,
      losesComments: hasComments(source) || (!isSame && hasComments(this.source)),
    };
  }
}
