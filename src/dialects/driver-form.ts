import type { Codec } from "../text/source/codec.js";
import type { Format } from "../text/source/source.js";
import type { TwoHalves } from "../text/spelling/kept-floats.js";
import type { DriverLimits } from "./driver-limits.js";

/** The variant of its dialect that one file is written in. */
export interface DriverForm {
  /** Undefined in a dialect that has no formats, and for a file with no header. */
  format: Format | undefined;
  /** The first line of the driver form, such as `#3:2` or `#/obj/player.c`. */
  header: string | undefined;
  /** For a file with no header: it spells a newline in a container `\n`, and not as a bare CR as LPMud does. */
  escapesControls?: boolean;
  /** Floats with two halves, as the file spells them, where their values alone would be spelt otherwise. */
  floatSpellings?: readonly string[];
  /** The file has no header, nobody named its dialect, and nothing in it shows one. @internal */
  isDialectGuessed?: boolean;
  /** The dialect is guessed, and this one's driver may have written the file too. @internal */
  rivalDialect?: string;
}

/** What a dialect's writer needs to know of the file that it makes. */
export interface WriteTarget extends DriverForm {
  /** The encoding of raw text. */
  codec?: Codec;
  /** How to read `floatSpellings`. @internal */
  halves?: TwoHalves;
  /** @internal */
  driverLimits?: DriverLimits;
}
