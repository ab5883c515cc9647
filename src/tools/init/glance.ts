// What a savefile tells of its program, without its values being read. A damaged one tells what it can.

import { DEFAULT_DIALECT, DIALECTS, type DialectName } from "../../dialects/table.js";
import { readHeader } from "../../savefile/header.js";
import { unlessFaulty } from "../../text/grammar/fault.js";

export interface Glance {
  /** Undefined if the file does not show it. */
  dialect?: DialectName;
  /** The one that its header names. */
  program?: string;
  /** Of its variables, with a space between, so that files of one kind share them. */
  names: string;
}

const LINE = /(?:^|\n)([A-Za-z_]\w{0,99}) (?=[-\d"(<#'&]|nil\b|b")/g;
// ELF, Mach-O, COFF, LLVM's bitcode and a.out.
const COMPILED =
  /^(?:\x7fELF|[\xce\xcf]\xfa\xed\xfe|\xfe\xed\xfa[\xce\xcf]|(?:L\x01|d\x86).\0|BC\xc0\xde|\x07\x01.\0)/s;

/** A C compiler's output also ends in `.o`. */
export function isCompiled(bytes: Uint8Array): boolean {
  return COMPILED.test(String.fromCharCode(...bytes.subarray(0, 4)));
}

/** Some mudlibs give that ending to headers which they generate. */
export function isSource(text: string): boolean {
  return /^[ \t]*(?:#[ \t]*(?:include|define)\b|inherit\b.{0,200};)/m.test(text);
}

const VARIABLE = /^[A-Za-z_]\w{0,99} (?:(?:-?\d[\d.e+=:a-fx-]*|nil)\r?$|"|\([{[<])/;
const HEADER = /^#(?:\d+:\d+|\/\S+\.(?:c|lpc))\r?\n/;

/** By the start of a file whose name does not tell. A table of words and numbers is only "perhaps" a savefile. */
export function looksSaved(start: string): "yes" | "perhaps" | "no" {
  // `repair` mends a byte-order mark and blank lines, so they must not hide a savefile.
  const [first = "", ...rest] = start
    .replace(/^(?:\xef\xbb\xbf)?\s*/, "")
    .replace(HEADER, "")
    .trimStart()
    .split("\n");
  if (!VARIABLE.test(first)) return "no";
  // The last line may be cut off.
  const lines = [first, ...rest.slice(0, -1)];
  const isPlain = lines.every((line) => VARIABLE.test(line)) && /"\r?$|[}\]]\)/m.test(start);
  return isPlain || HEADER.test(start) ? "yes" : "perhaps";
}

export function glance(text: string): Glance {
  const names = [...new Set(Array.from(text.matchAll(LINE), ([, name]) => name))].join(" ");
  const found = unlessFaulty(() => readHeader(text, {}));
  if (!found) return { names };
  const { dialect, header } = found;
  const isShown = header !== undefined || dialect !== DEFAULT_DIALECT;
  return { dialect: isShown ? dialect : undefined, program: header && DIALECTS[dialect].programIn?.(header), names };
}
