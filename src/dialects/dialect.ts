// All that one family of drivers does differently. No code outside this folder asks which dialect it has.
import type { Limits } from "../issues/limits.js";
import type { Program, Variable, VariableIndex } from "../schema/program.js";
import type { Scope } from "../schema/scope.js";
import type { Diagnosis, Format, SourceBytes, Syntax } from "../text/source/source.js";
import type { TwoHalves } from "../text/spelling/kept-floats.js";
import type { Capacity } from "./capacity.js";
import type { WriteTarget } from "./driver-form.js";
import type { DriverCheckOptions, Judge, JudgedText, Witness } from "./judge.js";
import type { Declarations, Reader } from "./reader.js";
import type { SourceRules } from "./source-rules.js";
import type { Writer } from "./writer.js";

/** What a readable file starts with in the place of a header that is absent, or too bare to be recognised. */
export interface StandIn {
  tag: string;
  header?: string;
  format?: Format;
  escapesControls?: boolean;
}

export interface Dialect {
  /** The driver's name, for messages. */
  readonly title: string;

  // ---- How its files are recognised

  /** From the oldest to the newest. Empty if its files have no version. */
  readonly formats: readonly Format[];
  readonly standIns: readonly StandIn[];
  /** Undefined if the line is none of its headers. Throws a Fault. */
  parseHeader(line: string, at: number): { format?: Format } | undefined;
  headerFor(format: Format | undefined, program: string | undefined): string | undefined;
  /** Whether a text with no header is plainly one of its files. */
  recognises?(text: string): boolean;
  /** Whether nothing in a text with no header rules it out. */
  mayHaveWritten?(text: string): boolean;
  /** It saves a single value without a header. */
  readonly savesBareValues?: boolean;
  /** The program that a header names. */
  programIn?(header: string): string;
  /** Says so if the text at a fault in another dialect's file is this one's. */
  explain?(ahead: string, behind: string, expectsValue: boolean): Diagnosis | undefined;

  // ---- How values are spelt, and which it can hold

  /** Of the driver form. `isNamed`: the caller named the dialect, so a file without a header is not ambiguous. */
  syntaxOf(format: Format | undefined, isNamed: boolean): Syntax;
  /** If it spells a float twice over in this format. */
  halvesOf?(format: Format | undefined): TwoHalves | undefined;
  /** Its newest format spells what is not ASCII in escapes, and so needs no encoding. */
  readonly escapesUnicode: boolean;
  /** A struct is only its values, in order. */
  readonly byPosition: boolean;
  /** A slot that takes no number holds nil when it is empty, and not 0. */
  readonly hasNil?: boolean;
  /** Otherwise there is only one empty array, which is never written as a repeat. */
  readonly sharesEmptyArrays?: boolean;
  readonly Reader: new (source: SourceBytes, declarations?: Declarations) => Reader;
  readonly Writer: new (target: WriteTarget, limits: Required<Limits>, scope?: Scope, witness?: Witness) => Writer;
  capacityOf(target: WriteTarget): Capacity;
  readonly Judge: new (source: JudgedText, options: DriverCheckOptions) => Judge;

  // ---- Variables

  /** A variable that holds 0 has no line, and a restore first clears them all. */
  readonly omitsZeros: boolean;
  /** It does not save the variables of a `nosave` inherit, but restores one that a line names. */
  readonly restoresNosaveInherits?: boolean;
  /** It hands a line that no variable takes to the object's `restore_lost_variable`. */
  readonly offersLostVariables?: boolean;
  savedVariables(program: Program<object>): VariableIndex;
  /** How it finds each line's variable, asked line by line. Without this, lines of one name fill their variables in order. */
  readonly Search?: new (
    program: Program<object>,
  ) => { find(name: string): Variable | undefined };

  // ---- Names and source

  /** A save name loses the first of these that it ends in, before it gets its `.o`. */
  readonly droppedEndings: readonly string[];
  /** It reads gzip, and an `.o.gz` in the place of the `.o` beside it. */
  readonly readsGzip?: boolean;
  readonly source: SourceRules;
}
