// A dialect holds everything that is specific to one family of drivers. No code outside this folder tests for a
// dialect.
import type { Limits } from "../issues/limits.js";
import type { Program, Variable, VariableIndex } from "../schema/program.js";
import type { Scope } from "../schema/scope.js";
import type { Diagnosis, Format, SourceBytes, Syntax } from "../text/source/source.js";
import type { TwoHalves } from "../text/spelling/kept-floats.js";
import type { Capacity } from "./capacity.js";
import type { WriteTarget } from "./driver-form.js";
import type { DriverCheckOptions, Judge, JudgedText, WriteObserver } from "./judge.js";
import type { Declarations, Reader } from "./reader.js";
import type { SourceRules } from "./source-rules.js";
import type { Writer } from "./writer.js";

/** The tag that starts a readable file whose driver form has no header, or one too short to be recognised. */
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

  /** The format versions, from oldest to newest. The list is empty if the dialect's files have no version. */
  readonly formats: readonly Format[];
  readonly standIns: readonly StandIn[];
  /** Returns undefined if the line is not a header of this dialect. Throws a Fault if the header is unsupported. */
  parseHeader(line: string, at: number): { format?: Format } | undefined;
  headerFor(format: Format | undefined, program: string | undefined): string | undefined;
  /** Whether a text with no header is clearly in this dialect. */
  recognises?(text: string): boolean;
  /** Whether this driver could have written a text that has no header. */
  mayHaveWritten?(text: string): boolean;
  /** Whether the driver saves a single value without a header. */
  readonly savesBareValues?: boolean;
  /** The program that a header names. */
  programIn?(header: string): string;
  /** Explains a syntax error in another dialect's file, if the text there is this dialect's syntax. */
  explain?(ahead: string, behind: string, expectsValue: boolean): Diagnosis | undefined;

  // ---- How values are spelt, and which it can hold

  /**
   * Returns the syntax of the driver form. `isNamed` means that the caller chose the dialect, so a missing header is
   * not ambiguous.
   */
  syntaxOf(format: Format | undefined, isNamed: boolean): Syntax;
  /** Returns the float notation, if this format writes each float in two parts: a decimal and its exact bits. */
  halvesOf?(format: Format | undefined): TwoHalves | undefined;
  /** Whether the newest format writes non-ASCII characters as escapes, and so needs no encoding. */
  readonly escapesUnicode: boolean;
  /** Whether a struct is stored as its values in order, without any names. */
  readonly byPosition: boolean;
  /** Whether an empty slot of a non-numeric type holds nil instead of 0. */
  readonly hasNil?: boolean;
  /** Whether empty arrays can be shared. If not, the driver has a single empty array, and always writes it out. */
  readonly sharesEmptyArrays?: boolean;
  readonly Reader: new (source: SourceBytes, declarations?: Declarations) => Reader;
  readonly Writer: new (
    target: WriteTarget,
    limits: Required<Limits>,
    scope?: Scope,
    observer?: WriteObserver,
  ) => Writer;
  capacityOf(target: WriteTarget): Capacity;
  readonly Judge: new (source: JudgedText, options: DriverCheckOptions) => Judge;

  // ---- Variables

  /** Whether the driver writes no line for a variable that holds 0, and clears all variables before a restore. */
  readonly omitsZeros: boolean;
  /** Whether the driver restores a variable of a `nosave` inherit when a line names it, although it never saves one. */
  readonly restoresNosaveInherits?: boolean;
  /** Whether the driver passes a line that matches no variable to the object's `restore_lost_variable`. */
  readonly offersLostVariables?: boolean;
  savedVariables(program: Program<object>): VariableIndex;
  /**
   * Finds the variable for each line in turn. Without a search, lines with the same name fill their variables in order.
   */
  readonly Search?: new (
    program: Program<object>,
  ) => { find(name: string): Variable | undefined };

  // ---- Names and source

  /** The driver removes the first matching ending from a save name before it adds `.o`. */
  readonly droppedEndings: readonly string[];
  /** Whether the driver reads gzip, and prefers an `.o.gz` file to the `.o` file beside it. */
  readonly readsGzip?: boolean;
  readonly source: SourceRules;
}
