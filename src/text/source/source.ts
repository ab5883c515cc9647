// A savefile as the readers see it. What depends on its dialect arrives as a `Syntax`.

import type { IssueCode } from "../../issues/error.js";
import type { Limits } from "../../issues/limits.js";
import type { Remedy } from "../../issues/notes.js";
import type { Codec } from "./codec.js";

export type Format = 0 | 1 | 2 | 3;
export type Style = "driver" | "readable";
export type Diagnosis = [code: IssueCode, message: string, remedy?: Remedy];

/**
 * "driver": C's escapes. "readable": those and `\e`. "literal": a backslash only shields the next character.
 * In all of these a bare CR is a newline. "letters": C's escapes of one letter, and a CR is itself.
 */
export type Escapes = "driver" | "readable" | "letters" | "literal" | "none";

/** What a dialect allows in one form of file. */
export interface Syntax {
  /** The string that a `saved(…)` at this offset stands for. Only the readable form has it. Throws a Fault. */
  writeSaved?(
    header: string | undefined,
    variables: { name: string; value: unknown }[],
    at: number,
  ): { text: string; warnings: { code: IssueCode; message: string; at: number }[] };
  /** One container's value, or undefined if the one-pass reader gives up. `shapes` are those of its ids, and may throw a Fault. */
  readContainer?(
    source: SourceText,
    container: string,
    shapes: () => (readonly [id: number, shape: unknown])[],
    depth: number,
  ): unknown;
  escapes: Escapes;
  /** There are classes, `(/1,2,/)`, and members go by position. */
  hasClasses?: boolean;
  /** Nothing at all may stand for 0, and any line may start with `#`. */
  hasEmptySlots?: boolean;
  hasNil?: boolean;
  /** A container starts with its count, a repeat names its container by position, and any line may start with `#`. */
  hasCounts?: boolean;
  /** A file with no line at all is a whole one. */
  mayBeEmpty?: boolean;
  /** A float's decimal may be followed by `=` and twelve hex digits, which then give its value. */
  packedFloats?: {
    fromHex(hex: string): number;
    halvesAgree(decimal: number, value: number): boolean;
    rounded(decimal: number): number;
  };
  /** A string that is a variable's whole value has no escapes. */
  hasRawStrings?: boolean;
  /** The warning for such a string that another dialect would read otherwise. */
  rawStringWarning?: string;
  /** The format that a later header line switches to. Throws a Fault. */
  formatOf?(line: string, at: number): Format | undefined;
  /** Names the dialect that the text at a fault belongs to, if it is plainly another's. */
  explain?(ahead: string, behind: string, expectsValue: boolean): Diagnosis | undefined;
}

interface Body {
  header: { style: Style; format: Format | undefined; bodyStart: number; hasComments: boolean; isSingle?: boolean };
  syntax: Syntax;
  /**
   * Set when each string is decoded after its escapes are undone, and `text` holds one character per byte.
   * Drivers escape byte by byte, and half of a Big5 or GBK character can be a backslash.
   */
  stringCodec: Codec | undefined;
  limits: Required<Limits>;
}

/** For the grammar. */
export interface SourceText extends Body {
  text: string;
}

/** For a one-pass reader: UTF-8, unless there is a `stringCodec`. */
export interface SourceBytes extends Body {
  bytes: Uint8Array;
  /** The same as text, if it is at hand and all ASCII. */
  ascii: string | undefined;
}
