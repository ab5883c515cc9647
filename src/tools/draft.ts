// A savefile on its way through an editor: the text to show, and what the edited text makes of the file.

import type { DialectName } from "../dialects/table.js";
import { BoundFile, type CheckOptions, copyOfLines } from "../edit/bound-file.js";
import { applyChange, type Changed } from "../edit/change.js";
import { mending } from "../edit/mending.js";
import { newFaults } from "../edit/new-faults.js";
import { unfolderFor } from "../edit/saved-strings.js";
import { onlyNew } from "../edit/verify.js";
import { fail, type Issue, type IssueCode, leniently, SavefileError, START_OF_FILE } from "../issues/error.js";
import { nearest } from "../issues/nearest.js";
import { remedyOf } from "../issues/notes.js";
import { readSavefile, type Savefile, writeSavefile } from "../persist/savefile.js";
import { openSource, type Source } from "../savefile/open.js";
import { type Reading, readFast, readLeniently } from "../savefile/read.js";
import { asIssue } from "../savefile/verdict.js";
import { hasComments, type Parsed, parseSource } from "../text/grammar/parse.js";
import { sameBytes } from "../text/source/codec.js";
import type { Style } from "../text/source/source.js";
import { type Difference, diffFiles } from "./diff.js";
import { savedStringMerger } from "./merge/files.js";
import { mergeVariables } from "./merge/merge.js";
import { withPositions } from "./merge/positions.js";
import { newNames } from "./new-names.js";
import { placeRefusals } from "./refusals.js";

export interface Review {
  errors: Issue[];
  warnings: Issue[];
  /** Those of the warnings that tell of something typed which a restore would drop, or read as something else. */
  losses: Issue[];
  /** What the file becomes. Undefined if there are errors. */
  bytes?: Uint8Array;
}

export interface Accepted extends Pick<Review, "warnings" | "losses"> {
  /** Undefined if the file would say what it says already. */
  bytes: Uint8Array | undefined;
  losesComments: boolean;
  differences(): Difference[];
}

const LOSES_DATA: readonly IssueCode[] = ["unknown-name", "duplicate", "ambiguous-string", "bad-id", "loss"];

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
  private readonly file: BoundFile;
  private readonly isVerbatim: boolean;

  constructor(
    original: Uint8Array,
    private readonly options: CheckOptions & { acceptLoss?: boolean },
  ) {
    const source = openSource(original, options);
    const reading = readLeniently(source);
    this.faults = reading.errors;
    this.warnings = reading.warnings;
    this.file = new BoundFile(original, options, source, reading).named(true);
    this.isVerbatim = this.faults.length > 0 || this.file.isReadable;
    this.text = this.isVerbatim ? original : this.textOf(this.file.savefile);
  }

  /** Saved strings are shown as values, unless the text is the stored file or would pass a limit that way. */
  private textOf(savefile: Savefile): Uint8Array {
    const options = { style: "readable", limits: this.options.limits } as const;
    const plain = writeSavefile(savefile, options);
    if (this.isVerbatim) return plain;
    const unfolded = leniently(() => {
      const text = writeSavefile(savefile, { ...options, view: { unfold: unfolderFor(this.file) } });
      if (!sameBytes(text, plain)) readSavefile(text, this.options);
      return text;
    });
    return unfolded ?? plain;
  }

  /** The tree of an edited text, in which a class may be one that only the program declares. */
  withDeclarations(parsed: Parsed): Parsed {
    const { program, dialect } = this.file;
    if (this.isVerbatim || !program || !dialect.byPosition) return parsed;
    const declared = program.structs.map(({ name, shape }) => [name, shape.header] as const);
    return { ...parsed, tree: { ...parsed.tree, structs: new Map([...declared, ...parsed.tree.structs]) } };
  }

  /** What there is to say of an edited text that reads. A fault that the file had before does not stand in the way. */
  review(edited: BoundFile): Review {
    const { file } = this;
    // The text has the guessed names too, and they must not bring their declarations' types with them.
    for (const name of file.visitor.guessed) edited.visitor.guessed.add(name);
    const faults = newFaults(file, edited);
    const [errors, added, old] = [faults.errors, faults.warnings, faults.old].map((findings) =>
      edited.place(findings),
    ) as [Issue[], Issue[], Issue[]];
    const unknown =
      file.program || errors.length > 0 ? [] : newNames(file.source, file.parsed, edited.source, edited.parsed);
    const warnings = [...edited.reading.warnings, ...added, ...old, ...unknown];
    if (errors.length > 0) return { errors, warnings, losses: [] };
    const ofText = onlyNew(
      this.isVerbatim ? this.warnings : [],
      edited.reading.warnings,
      ({ code, path }) => `${code} ${path}`,
    );
    const losses = [...ofText, ...added, ...unknown.filter((issue) => losesVariable(issue, edited))].filter(
      ({ code }) => LOSES_DATA.includes(code),
    );
    if (file.isReadable)
      return {
        errors,
        warnings: warnings.concat(edited.isForDriver ? edited.objections().map(asIssue) : []),
        losses,
        bytes: edited.bytes,
      };
    const changed = this.changeTo(edited);
    return { errors, warnings: warnings.concat(changed.warnings), losses, bytes: changed.file.bytes };
  }

  private changeTo(edited: BoundFile): Changed {
    const { file, options } = this;
    const lines = copyOfLines(edited.lines);
    if (!this.isVerbatim)
      return applyChange(file, { lines: withPositions(lines, file), dropsUnusedIds: true }, options.acceptLoss);
    // A damaged file was mended by hand, so its edited text is the one to keep.
    const sound = new Set(file.lines.map(({ name }) => name));
    const placed = lines.map((line, position) => ({ ...line, position, isRespelt: !sound.has(line.name) }));
    return applyChange(edited, mending(edited, placed), options.acceptLoss);
  }

  refuseOtherHeader(source: Source): void {
    const { dialect, style } = this.file.savefile;
    refuseOtherHeader(source, dialect, this.isVerbatim ? style : "readable");
  }

  /** Throws what is wrong with the edited text. The result has the form, format and encoding that the file had. */
  accept(text: Uint8Array): Accepted {
    const { file, options } = this;
    const edited = this.read(text, (source) => this.refuseOtherHeader(source));
    let review: Review;
    try {
      review = this.review(edited);
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      throw new SavefileError(placeRefusals(error.issues, edited, file.source.stringCodec ?? file.savefile.codec));
    }
    const { errors, warnings, losses, bytes } = review;
    if (!bytes) throw new SavefileError(errors);
    const keepsText = file.isReadable || (this.isVerbatim && hasComments(openSource(bytes, options)));
    return {
      bytes: sameBytes(bytes, file.bytes) ? undefined : bytes,
      warnings,
      losses,
      losesComments: !keepsText && hasComments(edited.source),
      differences: () => diffFiles(file, edited),
    };
  }

  private read(text: Uint8Array, checkHeader: (source: Source) => void): BoundFile {
    const source = openSource(text, this.options);
    checkHeader(source);
    const reading: Reading & { errors?: Issue[] } =
      readFast(source) ?? readLeniently(source, source.header.isSingle, this.withDeclarations(parseSource(source)));
    if (reading.errors?.length) throw new SavefileError(reading.errors);
    return new BoundFile(text, this.options, source, reading);
  }

  /** Why a file that reads would not restore into its program. */
  misfits(): Issue[] {
    return this.faults.length > 0 ? [] : this.file.place(this.file.findings().errors);
  }

  /**
   * This text with the changes that made `edited` of `earlier`, the text of an earlier draft.
   * Throws what is wrong with `edited`.
   */
  merge(earlier: Uint8Array, edited: Uint8Array): CarriedOver {
    const { file, options } = this;
    const [base, theirs] = [this.whatReads(earlier), readSavefile(this.text, options)];
    const typed = this.read(edited, (opened) => refuseOtherHeader(opened, base.dialect, base.style));
    const { source, savefile: ours } = this.namedAlike(typed);
    const { variables, conflicts } = mergeVariables(base, ours, theirs, {
      limits: options.limits,
      mergeStrings: savedStringMerger([file, file, file]),
    });
    const isUntouched = conflicts.length > 0 || sameBytes(earlier, edited);
    return {
      text: isUntouched ? this.text : this.textOf({ ...theirs, variables }),
      conflicts,
      warnings: isUntouched ? [] : ours.warnings,
      losesComments: !isUntouched && (hasComments(source) || (this.isVerbatim && hasComments(this.file.source))),
    };
  }

  private whatReads(text: Uint8Array): Savefile {
    const source = openSource(text, this.options);
    return this.namedAlike(new BoundFile(text, this.options, source, readLeniently(source))).savefile;
  }

  /** An earlier text may lack names that this one has, and a class that gained its names has not changed. */
  private namedAlike(earlier: BoundFile): BoundFile {
    return this.isVerbatim ? earlier : earlier.named(true);
  }
}

/** Without a program, a new name only loses something if it takes the place of a variable that it resembles. */
function losesVariable(issue: Issue, edited: BoundFile): boolean {
  const remedy = remedyOf(issue);
  if (remedy?.kind !== "variable") return issue.code === "duplicate";
  const meant = nearest(remedy.name, remedy.known());
  return meant !== undefined && !edited.lines.some(({ name }) => name === meant);
}
