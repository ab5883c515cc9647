// Names the likely cause when the grammar meets text that makes no sense, in the words of a wizard.

import { advise } from "../../issues/advice.js";
import { abbreviate, hex, showInvisible } from "../../issues/quote.js";
import type { Lines } from "../source/lines.js";
import type { Diagnosis, Syntax } from "../source/source.js";
import { Fault } from "./fault.js";
import { findGap } from "./indentation.js";

/** What the grammar was about to read. */
export type Situation =
  | "entry"
  | "no value"
  | "value"
  | "after value"
  | "separator"
  | "number"
  | "join"
  | "struct name"
  | "declaration"
  | "open string"
  | "open comment"
  | "path";

export const CLOSERS = {
  array: "})",
  mapping: "])",
  struct: ">)",
  "struct literal": ")",
  class: "/)",
  "lightweight object": "*)",
  "python object": "%)",
  reference: ")",
  "saved string": ")",
};

export interface Bracket {
  kind: keyof typeof CLOSERS;
  at: number;
  /** Its id, where those go by position. */
  id?: string;
}

export interface FaultContext {
  text: string;
  lines: Lines;
  syntax: Syntax;
  at: number;
  situation: Situation;
  /** The innermost bracket that is open. */
  bracket: Bracket | undefined;
  variable: string | undefined;
  /** The file spells a newline in a string as a CR, which editors like to turn into a line break. */
  hasBareNewlines: boolean;
}

/** At the start of a line: a variable, or a shared value's definition. */
export const ENTRY_START = /^(?:[A-Za-z_]\w*[ \t]+[^\s:,]|<\d+> =|#struct )/;
const VALUE_START = /^(?:["(<#&\d-]|b")/;

/** A bracket that opens farther back than this many lines is out of sight. */
const SCREEN = 20;

/** What an input method for Chinese or Japanese types in place of the ASCII sign. */
const WIDE_SIGNS: Record<string, string> = {
  "，": "comma (,)",
  "、": "comma (,)",
  "：": "colon (:)",
  "；": "semicolon (;)",
  "（": "parenthesis",
  "）": "parenthesis",
  "【": "square bracket",
  "】": "square bracket",
  "［": "square bracket",
  "］": "square bracket",
  "｛": "brace",
  "｝": "brace",
  "。": "full stop (.)",
};

const QUOTED_NAME = "a variable's name takes no quotes and no colon, as in: gold 5";
const NO_ARITHMETIC = "a savefile holds values, and no expressions; write the result";
const DECLARATION =
  /^(?:int|string|float|mapping|mixed|object|status|closure|symbol|bytes|buffer|struct|class|private|public|protected|static|nosave|const|let|var)$/;

/** For a comma between two digits. `ahead` starts with it. */
export function commaInNumber(behind: string, ahead: string): string {
  const whole = /(?<![\w.])[1-9]\d{0,2}$/.exec(behind)?.[0];
  const groups = /^(?:,\d{3})+(?!\d)/.exec(ahead)?.[0];
  if (!whole || !groups) return "a float takes a decimal point, not a decimal comma: write 1.5 for 1,5";
  const orFloat = groups.length === 4 ? `, or ${whole}.${groups.slice(1)} for a float` : "";
  return `a number takes no commas: write ${whole}${groups.replaceAll(",", "")}${orFloat}`;
}

export function diagnose(context: FaultContext): Fault {
  const { text, at, situation, bracket } = context;
  const ahead = text.slice(at, at + 200);
  const behind = text.slice(Math.max(0, at - 200), at);
  const startsEntry = behind.endsWith("\n") && ENTRY_START.test(ahead);
  if (bracket && situation !== "open string" && (/^\s*$/.test(ahead) || startsEntry)) {
    const end = startsEntry ? "the next variable" : "the end of the file, which may have been cut off";
    const { lines } = context;
    const last = bracket.at + text.slice(bracket.at, at).trimEnd().length - 1;
    const isInSight = lines.positionOf(last).line - lines.positionOf(bracket.at).line <= SCREEN;
    const message = `${notClosed(bracket, lines)}: ${CLOSERS[bracket.kind]} is missing before ${end}`;
    return byIndentation(text, lines, bracket, last) ?? new Fault("unclosed", message, isInSight ? bracket.at : last);
  }
  const [code, message, remedy] =
    byCharacter(context, ahead) ??
    context.syntax.explain?.(ahead, behind, situation === "value") ??
    bySituation(context, ahead, behind);
  const end = situation === "open string" ? at + ahead.search(/[\r\n]|$/) : undefined;
  return new Fault(situation === "path" ? "bad-path" : code, message, at, end, remedy);
}

export function notClosed({ kind, at }: Bracket, lines: Lines): string {
  return `the ${kind.replace(" literal", "")} opened at ${lines.describe(at)} is not closed`;
}

/** Where the indentation says that a closer is missing, between an open bracket and `end`. */
export function byIndentation(text: string, lines: Lines, bracket: Bracket, end: number): Fault | undefined {
  const gap = findGap(text, bracket.at, end);
  if (!gap) return undefined;
  const kinds = { "{": "array", "[": "mapping", "/": "class", "<": "struct literal" } as const;
  const kind = gap.opener === bracket.at ? bracket.kind : kinds[text[gap.opener + 1] as keyof typeof kinds];
  if (!kind) return undefined;
  const advice = `to judge by the indentation, ${CLOSERS[kind]} is missing before this line`;
  return new Fault("unclosed", `${notClosed({ kind, at: gap.opener }, lines)}: ${advice}`, gap.at);
}

/** Causes that are the same wherever they stand. */
function byCharacter({ situation }: FaultContext, ahead: string): Diagnosis | undefined {
  if (/^(?:<{7}|={7}|>{7}|\|{7})/.test(ahead)) {
    return ["merge-conflict", "this is a merge-conflict marker; keep one side of the conflict and delete the markers"];
  }
  if (
    /^[\u2018-\u201f\xab\xbb\uff02\x91-\x94]/.test(ahead) ||
    (situation === "open string" && /^"[^"\n]*[\u201c\u201d\x93\x94]/.test(ahead))
  ) {
    return ["syntax", 'curly quotes cannot enclose a string; use straight ones: "text"', { kind: "straight quotes" }];
  }
  const sign = WIDE_SIGNS[ahead.charAt(0)];
  if (sign) return ["syntax", `\`${ahead[0]}\` is a full-width sign; outside a string, use a plain ${sign}`];
  if (/^[\xa0\u202f\u2007]/.test(ahead)) return ["syntax", "this is a no-break space (U+00A0); use a plain space"];
  if (/^[\u2212\u2013\u2014]/.test(ahead))
    return ["syntax", "this is a typographic dash; a negative number takes a plain minus: -1"];
  if (ahead.startsWith("\0")) return ["syntax", "the file holds NUL bytes here, as a crash during a write leaves them"];
  if (/^(?![ \t\r\n])[\p{C}\p{Z}]/u.test(ahead)) {
    const code = hex(ahead.codePointAt(0) as number, 4).toUpperCase();
    return ["syntax", `an invisible character (U+${code}) stands here; delete it`];
  }
  return undefined;
}

function bySituation(context: FaultContext, ahead: string, behind: string): Diagnosis {
  const found = wordAt(ahead);
  switch (context.situation) {
    case "open string": {
      const broken = context.hasBareNewlines ? "; did an editor turn a CR in it into a line break?" : "";
      const cut = context.text.includes("\n", context.at) ? broken : "; the file may have been cut off";
      return ["unclosed", `the string opened at ${context.lines.describe(context.at)} is not closed on its line${cut}`];
    }
    case "open comment":
      return ["unclosed", `the comment opened at ${context.lines.describe(context.at)} is not closed: */ is missing`];
    case "entry":
      if (/^[}\]>]?\)/.test(ahead)) return ["syntax", `${found} closes nothing; no bracket is open here`];
      if (/^"\w+"\s*:/.test(ahead)) return ["syntax", QUOTED_NAME];
      if (ahead.startsWith('"') && /"\s*$/.test(behind))
        return ["missing-comma", "a string goes on in the next line only after a +", { kind: "plus" }];
      if (/^\(?[{[]\s*(?:[\r\n]|$)/.test(ahead))
        return ["syntax", "a value must start on the line of its variable's name, and nothing encloses the variables"];
      if (/^(?:--|;)/.test(ahead)) return ["syntax", "a comment starts with //"];
      if (VALUE_START.test(ahead)) return ["syntax", "this value has no variable name before it"];
      return ["syntax", `a line must start with the name of a variable, not with ${found}`];
    case "no value":
      if (/^[:=]/.test(ahead)) return notAnAssignment(ahead);
      if (/^(?:\[|\.\w|->)/.test(ahead))
        return [
          "syntax",
          `a line holds a whole variable; change this part inside the value of ${context.variable}, or with lpcsave set`,
        ];
      if (/^(?:[\r\n]|\/\/|$)/.test(ahead)) return ["syntax", `${context.variable} has no value; write 0 for none`];
      return ["syntax", `a space must follow the name ${context.variable}, not ${found}`];
    case "number":
      if (/^[\da-f]/.test(ahead) && /[\da-f]{200}$/.test(behind)) {
        return ["bad-number", "this number has too many digits: the limit for an int is 64 bits"];
      }
      if (/^_\d/.test(ahead)) return ["bad-number", "_ cannot be part of a number; write its digits together"];
      if (/^(?:[fd]|u?l{0,2})\b/i.test(ahead) && /^[a-z]/i.test(ahead))
        return ["bad-number", `${found} cannot be part of a number; LPC has no suffixes, so delete it`];
      if (context.bracket?.kind === "mapping" && /^=(?![\da-f]{6})/.test(ahead)) return notAColon(ahead);
      return ["bad-number", `${found} cannot be part of a number`];
    case "join":
      return ["syntax", "+ only joins strings, and no string follows it"];
    case "struct name":
      return ["syntax", 'a struct starts with its name, as in (<item> name: "axe")'];
    case "declaration":
      return ["syntax", 'a struct line looks like this: #struct item = "item obj/item.c #0 name,weight"'];
    case "path": {
      const key = /\[(?:key )?$/.test(behind) ? /^[\p{L}_/][^\]"]*(?=\])/u.exec(ahead)?.[0] : undefined;
      if (key) return ["bad-path", unquotedKey(key)];
      return ["bad-path", `${found} does not fit here; paths look like bag[0].name, stats["str"] and bag[<1]`];
    }
    case "value":
      return noValue(context, ahead, behind);
    default:
      return afterValue(context, ahead, behind);
  }
}

function unquotedKey(key: string): string {
  const dotted = /^[A-Za-z_]\w*$/.test(key) ? `, or .${key}` : "";
  return `a string key needs its quotes: write ["${key}"]${dotted}${advise("; a shell takes the quotes unless the path is in single ones", "")}`;
}

function wordAt(ahead: string): string {
  const word = /^(?:[\p{L}\w]+|[}\]>]\)|[^\r\n])/u.exec(ahead)?.[0];
  return word === undefined ? "the end of the line" : `\`${showInvisible(abbreviate(word))}\``;
}

function notAnAssignment(ahead: string): Diagnosis {
  return ["syntax", `only a space stands between a name and its value; delete the ${ahead[0]}`];
}

function notAColon(ahead: string): Diagnosis {
  return ["syntax", `a colon stands between a key or a member and its value, not ${/^(?:[=-]>|=)/.exec(ahead)?.[0]}`];
}

/** What is LPC or C in a program, and not in a savefile. */
function sourceCode({ bracket, variable = "" }: FaultContext, ahead: string): Diagnosis | undefined {
  if (!bracket && DECLARATION.test(variable) && /^[* ]*[A-Za-z_]\w*(?:[ \t]*[=;[]|[ \t]+[\w"(*-])/.test(ahead)) {
    return ["syntax", `a line has no type or modifier such as ${variable}, only a name and a value, as in: gold 5`];
  }
  if (!bracket && /^(?:[-+*/|&]=|\+\+|--)/.test(ahead)) return ["syntax", NO_ARITHMETIC];
  if (bracket?.kind === "struct literal" && /^\.?[A-Za-z_]\w*\s*=/.test(ahead))
    return ["syntax", 'a member is its name, a colon and its value, as in (<item> name: "axe")'];
  if (ahead.startsWith("(:")) return ["syntax", "a savefile holds no code, so no (: :) closure; write 0"];
  if (/^[A-Za-z_]\w*\(/.test(ahead))
    return ["syntax", `a savefile holds no calls; write the value that ${wordAt(ahead)} would give`];
  if (/^'(?:\\.|[^'])'/.test(ahead))
    return ["syntax", "a string takes double quotes, not single ones; for a character's code, write the number"];
  if (ahead.startsWith("`")) return ["syntax", "a string takes double quotes, not backticks"];
  return undefined;
}

function noValue(context: FaultContext, ahead: string, behind: string): Diagnosis {
  const { bracket } = context;
  const found = wordAt(ahead);
  const code = sourceCode(context, ahead);
  if (code) return code;
  if (/^(?:true|false)\b/i.test(ahead)) {
    return ["syntax", `LPC has no ${found}; write 1 for true and 0 for false, or in JSON the symbol 'true or 'false`];
  }
  if (/^(?:null|none|undefined)\b/i.test(ahead)) {
    return ["syntax", `LPC has no ${found}; write 0, or in JSON and in a nullable number the symbol 'null`];
  }
  const nonFinite = /^[+-]?(?:(inf(?:inity)?)|nan)\b/i.exec(ahead);
  if (nonFinite) {
    return ["bad-number", `${nonFinite[0]} is ${nonFinite[1] ? "infinity" : "NaN"}, which no driver can restore`];
  }
  if (/^[[{]/.test(ahead)) {
    return ["syntax", 'these are JSON brackets; in LPC an array is ({ 1, 2 }) and a mapping is ([ "key": 1 ])'];
  }
  if (/^[\p{L}_]/u.test(ahead)) {
    const words = bracket ? /^[\p{L}\w]+(?: +[\p{L}\w]+)*/u : /^(?:(?! \/\/)[^"\r\n])+/;
    const word = showInvisible(abbreviate(((words.exec(ahead) as string[])[0] as string).trimEnd()));
    const opening = /^[^"\n,]*"\s*(?:[,:;\n]|$)/.test(ahead) ? "its opening quote is missing" : `write "${word}"`;
    return [
      "syntax",
      `the bare word ${found} is no value; a string needs double quotes: ${opening}`,
      { kind: "quotes" },
    ];
  }
  if (ahead.startsWith("'")) return ["syntax", "a string takes double quotes, not single ones"];
  if (ahead.startsWith("#'")) return ["syntax", "a closure is saved as #e:name for an efun, or #l:name for a function"];
  if (ahead.startsWith("("))
    return ["syntax", "( alone opens nothing; an array is ({ }), a mapping ([ ]), a struct (<name> )"];
  if (/^[:=]/.test(ahead) && !bracket) return notAnAssignment(ahead);
  if (/^(?:[,;:]|[}\]>]?\))/.test(ahead)) return ["syntax", `a value is missing before ${found}; write 0 for none`];
  if (/^<\d+>/.test(ahead) || /<\d+>\s*=\s*$/.test(behind)) return ["bad-id", "an id must be defined as a value"];
  return ["syntax", `a value should stand here, not ${found}`];
}

function afterValue({ bracket, lines }: FaultContext, ahead: string, behind: string): Diagnosis {
  const found = wordAt(ahead);
  if (/\d$/.test(behind) && /^,\d/.test(ahead)) return ["bad-number", commaInNumber(behind, ahead)];
  if (bracket?.kind === "mapping" && /^(?:->|=)/.test(ahead)) return notAColon(ahead);
  if (/[\d)]\s*$/.test(behind) && /^(?:[*/%|&+]|<<|- )\s*[\w("]/.test(ahead)) return ["syntax", NO_ARITHMETIC];
  if (/^#(?:\s|$)/.test(ahead)) return ["syntax", "a comment starts with //"];
  if (behind.endsWith('"') && /^[^\s"(,:;)}\]>=]/.test(ahead)) {
    return [
      "unclosed",
      `${found} follows a closing quote: either a string before it is not closed, or a quote inside one needs a backslash`,
    ];
  }
  if (!bracket) {
    if (ahead.startsWith(":") && /\n"\w+"\s*$/.test(behind)) return ["syntax", QUOTED_NAME];
    if (/^[;,]/.test(ahead)) return ["syntax", `a variable's line ends with its value; delete the ${ahead[0]}`];
    if (/^[}\]>]?\)/.test(ahead)) return ["syntax", `${found} closes nothing; no bracket is open here`];
    if (ahead.startsWith('"'))
      return ["missing-comma", "two strings stand side by side; join them with +", { kind: "plus" }];
    return ["syntax", `${found} follows the value; each variable takes one value and a line of its own`];
  }
  if (/^[}\]>]/.test(ahead))
    return ["unclosed", `${notClosed(bracket, lines)}: it needs ${CLOSERS[bracket.kind]} here`];
  if (ahead.startsWith(":"))
    return ["syntax", `a : cannot stand here, in the ${bracket.kind} opened at ${lines.describe(bracket.at)}`];
  if (ahead.startsWith(";") && bracket.kind === "mapping")
    return [
      "syntax",
      'this ; follows a key, which takes a colon; between the values of one key, write ; for each comma: "key": 1; 2; 3',
    ];
  if (ahead.startsWith(";")) return ["syntax", "a comma stands between values, not a semicolon"];
  if (ahead.startsWith('"') && /"\s+$/.test(behind))
    return [
      "missing-comma",
      "a comma is missing before this value, or a + if the two strings are one",
      { kind: "comma" },
    ];
  if (VALUE_START.test(ahead) || /^[\p{L}_']/u.test(ahead))
    return [
      "missing-comma",
      `a comma is missing before this ${/^\w+\s*:/.test(ahead) ? "member" : "value"}`,
      { kind: "comma" },
    ];
  return ["syntax", `a comma or ${CLOSERS[bracket.kind]} should stand here, not ${found}`];
}

const LPC_SOURCE =
  /^[ \t]*(?:#[ \t]*(?:include|define|pragma|ifn?def)\b|inherit\b.*;|(?:\w+[ \t*]+)*\w+[ \t]*\([\w\s,*]*\)\s*[{;]|(?:int|string|object|mapping|mixed|float|struct)[ \t*]+\w+.*;)/m;

/** What a text that has no header and does not read is, if it is plainly something else. */
export function describeForeign(text: string): string | undefined {
  const opening = text.slice(0, 4096);
  if (/^(?:\x7fELF|\xcf\xfa\xed\xfe|!<arch>|BC\xc0\xde)/.test(opening)) return "compiled object code";
  if (/^(?:[ -~]\0){4}|^(?:\0[ -~]){4}/.test(opening)) return "UTF-16 without a byte-order mark, or a binary file";
  if (/^[^"]{0,200}[\0-\x08]/.test(opening)) return "a binary file";
  if (/^\s*[{[]/.test(opening))
    return `JSON, which ${advise("`lpcsave convert --to driver`", "savefileFromJson")} can turn into one`;
  if (/^\s*<[!?a-z]/i.test(opening)) return "HTML or XML";
  return opening.split("\n").some((line) => LPC_SOURCE.test(line.slice(0, 200))) ? "LPC source" : undefined;
}
