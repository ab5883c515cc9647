// Reads the first line of a file, which gives its dialect and its form.

import { DEFAULT_DIALECT, DIALECT_NAMES, DIALECTS, type DialectName } from "../dialects/table.js";
import { abbreviate, quote } from "../issues/quote.js";
import { Fault } from "../text/grammar/fault.js";
import type { Form } from "./form.js";

const ABOVE_HEADER = /[ \t\r\n]+|(?:\/\/|#[ \t]+[^ \t\r\n]|##)[^\r\n]*|\/\*.*?\*\//sy;
const LINE = /[^\r\n]{0,4096}/y;
const READABLE = /[ \t]readable(?:[ \t]+encoding=([\w.:-]+))?$/;
const LPC_DIRECTIVE = /^#(?:!|(?:include|define|pragma|if|ifdef|ifndef|undef|struct)(?![\w/.]))/;
const HASH_VALUE = /^#(?:[escvl]:|\d+:["(<]|')/;
const ABOVE_VALUE = /[ \t\r\n]+|(?:\/\/|#[a-z]+ )[^\r\n]*/y;
const VALUE_START = /^(?:[("[&']|-?\d|b"|<\d+>(?! =)|#(?:[escvl]:|\d+:["(<]|'))/;
const BARE_VALUE = /^(?:\([{[/<]|"[^\n]*"\s*$|-?\d+(?:\.\d+)?\s*$)/;
const VARIABLE_LINE = /\n[A-Za-z_]\w* /;

export interface Header extends Form {
  /** Where the variables start. */
  bodyStart: number;
  hasComments: boolean;
  /** Whether the caller named a different dialect from the one in the header. */
  isOverruled: boolean;
  /** The file holds one value and no variables, as `save_value` and `save_variable` give it. */
  isSingle: boolean;
}

export interface DialectChoice {
  /** By default the header decides. A file without one is read as LPMud's, unless it is clearly DGD's. */
  dialect?: DialectName;
  /** Whether `dialect` applies only to a file without a header. @internal */
  headerDecides?: boolean;
  /** Whether the caller expects a single value, so that finding one is no evidence of the dialect. @internal */
  expectsValue?: boolean;
}

/** Finds the header below any comments and blank lines. Throws a Fault if the header is invalid. */
export function readHeader(text: string, choice: DialectChoice): Header {
  const { dialect, headerDecides } = choice;
  let start = 0;
  let hasComments = false;
  for (ABOVE_HEADER.lastIndex = 0; ABOVE_HEADER.test(text); start = ABOVE_HEADER.lastIndex) {
    hasComments ||= "/#".includes(text[start] as string);
  }
  LINE.lastIndex = start;
  const line = text[start] === "#" ? (LINE.exec(text) as RegExpExecArray)[0] : "";
  const form = line === "" || HASH_VALUE.test(line) ? undefined : parseHeader(line, start);
  const isOverruled = form !== undefined && dialect !== undefined && dialect !== form.dialect && !headerDecides;
  const bodyStart = form ? start + line.length : 0;
  const needsVariables = form?.style === "driver" && DIALECTS[form.dialect].savesBareValues;
  const isSingle = !needsVariables && holdsOneValue(text, bodyStart);
  const known =
    form?.dialect ??
    dialect ??
    DIALECT_NAMES.find((name) => DIALECTS[name].recognises?.(text)) ??
    DIALECT_NAMES.find((name) => isSingle && !choice.expectsValue && DIALECTS[name].savesBareValues);
  return {
    dialect: isOverruled ? dialect : (known ?? DEFAULT_DIALECT),
    isDialectGuessed: !known,
    rivalDialect: known ? undefined : DIALECT_NAMES.find((name) => DIALECTS[name].mayHaveWritten?.(text)),
    format: isOverruled ? DIALECTS[dialect].formats[0] : form?.format,
    header: isOverruled ? undefined : form?.header,
    style: form?.style ?? "driver",
    driverEncoding: form?.driverEncoding,
    escapesControls: form?.escapesControls,
    bodyStart,
    hasComments: form !== undefined && (hasComments || withoutComment(line) !== line),
    isOverruled,
    isSingle,
  };
}

/** Whether the text starts with a value instead of a name, and no variable follows. */
function holdsOneValue(text: string, bodyStart: number): boolean {
  if (bodyStart === 0) return BARE_VALUE.test(text) && !VARIABLE_LINE.test(text);
  let start = bodyStart;
  for (ABOVE_VALUE.lastIndex = start; ABOVE_VALUE.test(text); ) start = ABOVE_VALUE.lastIndex;
  return VALUE_START.test(text.slice(start, start + 40)) && !VARIABLE_LINE.test(text.slice(start));
}

function withoutComment(line: string): string {
  return line.slice(0, (line.trimEnd().endsWith("*/") ? /[ \t]\/[/*]/ : /[ \t]\/\//).exec(line)?.index);
}

/** Returns undefined for an LPC directive such as `#include`. Throws a Fault for an invalid header. */
export function parseHeader(line: string, at: number): Form | undefined {
  if (LPC_DIRECTIVE.test(line)) return undefined;
  const bare = withoutComment(line).trimEnd();
  const readable = READABLE.exec(bare);
  const first = bare.slice(0, readable?.index).trimEnd();
  // Tags such as `#dgd` are tried first, because another dialect could mistake one for a program's name.
  const standsFor = readable && DIALECT_NAMES.find((name) => DIALECTS[name].standIns.some(({ tag }) => tag === first));
  for (const dialect of standsFor ? [standsFor] : DIALECT_NAMES) {
    const standIn = readable ? DIALECTS[dialect].standIns.find(({ tag }) => tag === first) : undefined;
    const known = standIn ?? DIALECTS[dialect].parseHeader(first, at);
    if (!known) continue;
    const { header, escapesControls } = standIn ?? { header: first };
    const style = readable ? "readable" : "driver";
    return { dialect, format: known.format, header, style, driverEncoding: readable?.[1], escapesControls };
  }
  const message = `${quote(abbreviate(bare))} is no savefile header; one looks like #3:2, #3:2 readable or #/obj/player.c`;
  throw new Fault("bad-header", message, at, at + bare.length);
}

/** Returns the text that represents the driver form's header in the readable form and in JSON. */
export function headerTag({ dialect, header, format, escapesControls }: Omit<Form, "style">): string {
  const { standIns } = DIALECTS[dialect];
  const standIn = standIns.findLast((entry) => entry.header === header && (escapesControls || !entry.escapesControls));
  const implied = header === undefined ? DIALECTS[dialect].headerFor(format, undefined) : undefined;
  return implied ?? standIn?.tag ?? (header as string);
}

export function readableHeaderLine(form: Omit<Form, "style">): string {
  return `${headerTag(form)} readable${form.driverEncoding ? ` encoding=${form.driverEncoding}` : ""}`;
}
