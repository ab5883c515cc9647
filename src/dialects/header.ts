import { fail } from "../issues/error.js";
import { abbreviate, quote } from "../issues/quote.js";
import type { Dialect } from "../schema/program.js";
import { Fault } from "../text/grammar/fault.js";

export type Format = 0 | 1 | 2 | 3;
export type Style = "driver" | "readable";

export const NEWEST_FORMAT = 3;

export interface Header {
  dialect: Dialect;
  /** LDMud's format. Undefined for FluffOS, and for a file with no header. */
  format: Format | undefined;
  /** The first line of the driver form, such as `#3:2` or `#/obj/player.c`. */
  header: string | undefined;
  style: Style;
  /** The encoding in which the driver form holds text that is not ASCII. Undefined where it uses `\u` escapes. */
  driverEncoding: string | undefined;
  /** For a file with no header: it spells a newline in a container `\n`, and not as a bare CR as LPMud does. */
  escapesControls?: boolean;
}

// What a readable file starts with in the place of a header that is absent or a bare "#".
const STAND_INS: readonly (Pick<Header, "dialect" | "format" | "header" | "escapesControls"> & { tag: string })[] = [
  { tag: "#lpmud", dialect: "ldmud", format: undefined, header: undefined },
  { tag: "#lpmud-escaped", dialect: "ldmud", format: undefined, header: undefined, escapesControls: true },
  { tag: "#amylaar", dialect: "ldmud", format: 0, header: "#" },
  { tag: "#mudos", dialect: "fluffos", format: undefined, header: undefined },
];

const ABOVE_HEADER = /[ \t\r\n]+|(?:\/\/|#[ \t]+[^ \t\r\n]|##)[^\r\n]*|\/\*.*?\*\//sy;
const LINE = /[^\r\n]{0,4096}/y;
const TRAILING_COMMENT = /[ \t](?:\/\/|\/\*.*\*\/[ \t]*$)/;
const READABLE = /[ \t]readable(?:[ \t]+encoding=([\w.:-]+))?$/;
const LPC_DIRECTIVE = /^#(?:!|(?:include|define|pragma|if|ifdef|ifndef|undef|struct)(?![\w/.]))/;
const HASH_VALUE = /^#(?:[escvl]:|\d+:["(<]|')/;

export interface HeaderLine extends Header {
  /** Where the variables start. */
  bodyStart: number;
  hasComments: boolean;
  /** The caller named another dialect than the header does. */
  isOverruled?: boolean;
}

/** Finds the header below any comments and blank lines. Throws a Fault. */
export function readHeader(text: string, dialect: Dialect | undefined, headerDecides = false): HeaderLine {
  let start = 0;
  let hasComments = false;
  for (ABOVE_HEADER.lastIndex = 0; ABOVE_HEADER.test(text); start = ABOVE_HEADER.lastIndex) {
    hasComments ||= "/#".includes(text[start] as string);
  }
  LINE.lastIndex = start;
  const line = text[start] === "#" ? (LINE.exec(text) as RegExpExecArray)[0] : "";
  const header = line === "" || HASH_VALUE.test(line) ? undefined : parseHeader(line, start);
  if (!header) {
    const absent = { format: undefined, header: undefined, driverEncoding: undefined };
    return { ...absent, dialect: dialect ?? "ldmud", style: "driver", bodyStart: 0, hasComments: false };
  }
  const isOverruled = dialect !== undefined && dialect !== header.dialect && !headerDecides;
  if (isOverruled) {
    Object.assign(header, { dialect, header: undefined, format: dialect === "ldmud" ? 0 : undefined });
  }
  return {
    ...header,
    isOverruled,
    bodyStart: start + line.length,
    hasComments: hasComments || TRAILING_COMMENT.test(line),
  };
}

/** Undefined for a line of LPC source. Throws a Fault. */
export function parseHeader(line: string, at: number): Header | undefined {
  if (LPC_DIRECTIVE.test(line)) return undefined;
  const bare = line.slice(0, TRAILING_COMMENT.exec(line)?.index).trimEnd();
  const readable = READABLE.exec(bare);
  const header = bare.slice(0, readable?.index).trimEnd();
  const form = { style: readable ? "readable" : "driver", driverEncoding: readable?.[1] } as const;

  const standIn = readable ? STAND_INS.find(({ tag }) => tag === header) : undefined;
  if (standIn) return { ...standIn, ...form };
  const version = /^#(?:(\d+):\d+)?$/.exec(header);
  if (version) {
    const format = Number(version[1] ?? 0);
    if (format <= NEWEST_FORMAT) return { dialect: "ldmud", format: format as Format, header, ...form };
    const message = `the file is in format ${abbreviate(version[1] as string)}, and the newest known is ${NEWEST_FORMAT}`;
    throw new Fault("newer-version", message, at);
  }
  if (isProgramHeader(header)) return { dialect: "fluffos", format: undefined, header, ...form };
  const message = `${quote(abbreviate(bare))} is no savefile header; one looks like #3:2, #3:2 readable or #/obj/player.c`;
  throw new Fault("bad-header", message, at);
}

/** A path, and not a damaged `#3:2`: reading LDMud's strings as FluffOS spells them would garble them unseen. */
function isProgramHeader(header: string): boolean {
  const path = /^#(?:\/[^\0-\x1f\x7f:]+|[^\0- \x7f:"#]+)$/;
  return (
    path.test(header) && /[A-Za-z\x80-\uffff]/.test(header) && (!/^#.?\d/.test(header) || /\/|\.[a-z]/.test(header))
  );
}

export function readableHeaderLine(file: Omit<Header, "style">): string {
  const { dialect, header, format, driverEncoding, escapesControls } = file;
  const standIn = STAND_INS.findLast(
    (entry) => entry.dialect === dialect && entry.header === header && (escapesControls || !entry.escapesControls),
  );
  const tag = header === undefined && format !== undefined ? ldmudHeader(format) : (standIn?.tag ?? header);
  return `${tag} readable${driverEncoding ? ` encoding=${driverEncoding}` : ""}`;
}

/** Host 2 stands for IEEE doubles. */
export function ldmudHeader(format: Format): string {
  return `#${format}:2`;
}

export function checkFormat(format: unknown): asserts format is Format {
  if (![0, 1, 2, 3].includes(format as number)) fail("bad-option", `there is no format ${format}; there are 0 to 3`);
}

export function checkDialect(dialect: Dialect | undefined): void {
  if (dialect !== undefined && dialect !== "ldmud" && dialect !== "fluffos") {
    fail("bad-option", `there is no dialect ${dialect}; there are ldmud and fluffos`);
  }
}
