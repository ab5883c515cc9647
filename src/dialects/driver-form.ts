import type { Codec } from "../text/source/codec.js";
import type { Format } from "../text/source/source.js";
import type { TwoHalves } from "../text/spelling/kept-floats.js";
import type { DriverLimits } from "./driver-limits.js";

/** The variant of its dialect that one file is written in. */
export interface DriverForm {
  /** The format version. It is undefined if the dialect has no versions, or if the file has no header. */
  format: Format | undefined;
  /** The first line of the driver form, such as `#3:2` or `#/obj/player.c`. */
  header: string | undefined;
  /** Whether a file with no header writes a newline inside a container as `\n`. LPMud writes a bare CR. */
  escapesControls?: boolean;
  /** The original text of each two-part float that would be written differently from its value alone. */
  floatSpellings?: readonly string[];
  /**
   * Whether the dialect is a guess, because the file has no header or telltale syntax and the caller named none.
   * @internal
   */
  isDialectGuessed?: boolean;
  /** Another dialect whose driver may have written the file, when the dialect is a guess. @internal */
  rivalDialect?: string;
}

/** What a dialect's writer needs to know about the file that it writes. */
export interface WriteTarget extends DriverForm {
  /** The encoding of raw text. */
  codec?: Codec;
  /** How to read `floatSpellings`. @internal */
  halves?: TwoHalves;
  /** @internal */
  driverLimits?: DriverLimits;
}
