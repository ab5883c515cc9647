import { type Advice, advise, encodingOption, spellAdvice } from "../../issues/advice.js";
import { leniently } from "../../issues/error.js";
import { abbreviate } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import type { Program } from "../../schema/program.js";
import { isAscii } from "../../text/source/codec.js";
import { halvesAgree } from "../../text/spelling/floats.js";
import { CLOSURE_NAMES, TYPE_TEXT } from "../../text/spelling/names.js";
import { parseStructHeader, type StructShape } from "../../values/struct.js";
import { sizeLimit } from "../driver-limits.js";
import {
  ADVISORY,
  Judge,
  MIGRATE,
  type Mismatch,
  REPAIR,
  REWRITE,
  run,
  UNMENDABLE,
  type WriteObserver,
} from "../judge.js";
import { NamesakeSearch } from "./namesakes.js";

// These are the default limits of LDMud 3.6.8. A mapping's size counts its keys and its values.
const DEFAULT_SIZES = { arraySize: 5000, mappingSize: 15_000 };
/** The host number of drivers that keep floats as IEEE doubles, which came with 3.5. */
const MODERN_HOST = 2;

const NEWEST = run("convert FILE --format 3 --write", "writeSavefile with format: 3");
const HEADER = /#(\d+):(\d+)(?:\r?\n|$)/y;
const INT = /-?\d+(?![\w.=])/y;
const HEX_FLOAT = /-?0x[\da-fA-F]+(?:\.[\da-fA-F]*)?[pP][+-]?\d+/y;
const OLD_FLOAT = /-?\d+\.\d*(?:[eE][+-]?\d+)?(?:=[\da-fA-F]{1,8}:[\da-fA-F]{1,16})?/y;
const ESCAPE = /\\(?:[0abtnvfr"\\]|x[\da-f]{2}|u[\da-f]{4}|U[\da-f]{8})/y;
const CLOSURES = { e: CLOSURE_NAMES.efun, s: CLOSURE_NAMES.simul_efun, v: CLOSURE_NAMES.variable };

export class LdmudJudge extends Judge {
  private readonly longestArray = sizeLimit("arraySize", this.options.driverLimits, DEFAULT_SIZES);
  private readonly largestMapping = sizeLimit("mappingSize", this.options.driverLimits, DEFAULT_SIZES);
  /** The format is -1 until a header line has been scanned. */
  private format = -1;
  private host = -1;
  /** For each id, whether it stands for a string or bytes, or for a reference to one. */
  private readonly ids: boolean[] = [false];
  private wasText = false;
  private nextEquals = 0;
  private readonly knownHeaders = new Set<string>();
  private readonly knownPrograms = new Set<string>();
  /** The driver may or may not restart its search after an unknown name, so both cases are simulated. */
  private readonly searches = [false, true].map(
    (restarts) => this.options.program && new NamesakeSearch(this.options.program, restarts),
  );

  override observer(): WriteObserver | undefined {
    // The older formats have floats and strings that the driver misreads.
    if (this.format < 2) return undefined;
    return {
      line: (name) => this.observeLine(name),
      struct: (shape) => this.checkStruct(shape, 0),
      array: (count) => this.checkSize({ start: 0, count }, this.longestArray, "elements"),
      mapping: (size) => this.checkSize({ start: 0, count: 2 * size }, this.largestMapping, "keys and values"),
    };
  }

  protected hashLine(): void {
    const header = this.take(HEADER);
    if (header) [this.format, this.host] = header.slice(1).split(":").map(Number) as [number, number];
    else if (this.at > 0 || this.source.header.header !== "#") {
      this.format = Math.max(this.format, this.source.header.format ?? -1);
      const isHeader = this.source.header.header && this.at < this.source.header.bodyStart;
      if (isHeader) this.rejectSyntax("this header line", REPAIR, ADVISORY);
      this.rejectSyntax();
    } else {
      this.format = 0;
      this.rejectSyntax("a header without a version", NEWEST, ADVISORY);
    }
  }

  protected override rejectSyntax(what?: string, advice?: Advice, details?: Partial<Mismatch>): never {
    // A mistake above the header must not make every later line seem to be in the wrong format.
    if (this.at < this.source.header.bodyStart) this.format = this.source.header.format ?? -1;
    return super.rejectSyntax(what, advice, details);
  }

  protected override line(name: string, at: number): void {
    const [onward, afresh] = this.searches.map((search) => search?.find(name));
    if (onward === afresh) return;
    const problem = `may give this line to ${onward?.key} or to ${afresh?.key}, as it follows one that is not declared`;
    this.report(at, problem, MIGRATE);
  }

  protected endOfLine(): void {
    if (!this.skip("\r\n")) this.expect("\n");
  }

  protected value(delimiter: string, depth: number): void {
    const { text, at: start } = this;
    const first = text[start];
    this.wasText = false;
    if (first === '"' && depth === 0 && this.format < 0) this.rawString();
    else if (first === '"' || (first === "b" && this.skip("b"))) this.string();
    else if (first === "<") this.shared(delimiter, depth);
    else if (this.skip("({")) this.checkSize(this.elements(start, "}", depth), this.longestArray, "elements");
    else if (this.skip("([")) this.mapping(start, depth);
    else if (first === "(") this.record(start, depth);
    else if (first === "#") this.hashValue(delimiter, depth);
    else if (first === "&") this.reference(depth);
    else if (first !== "[") this.number(delimiter);
    else if (!(this.skip("[") && this.take(TYPE_TEXT) && this.skip("]"))) this.rejectSyntax();
    if (first !== "<" && first !== "&") this.wasText = first === '"' || first === "b";
  }

  private rawString(): void {
    const { text, at } = this;
    const lineEnd = text.indexOf("\n", at);
    const body = text.slice(at, lineEnd < 0 ? text.length : lineEnd);
    this.at += body.lastIndexOf('"') + 1;
    if (body.includes("\0")) this.rejectSyntax("the NUL in this string", NEWEST, ADVISORY);
    if (body.endsWith("\r")) this.rejectSyntax("a CRLF after a string in a file without a header", REPAIR, ADVISORY);
  }

  protected escape(): void {
    const { at } = this;
    const spelt = this.take(ESCAPE);
    if (!spelt && /[xuU]/.test(this.text[at + 1] ?? "")) this.rejectSyntax("hex digits that are not in lower case");
    if (!spelt) {
      this.plainLetter(this.text[at + 1] === "e" ? "ESC is \\x1b" : "a backslash is \\\\");
      this.at += 2;
    } else if (/[uU]/.test(spelt[1] as string) && this.format < 2 && this.options.isOurs) {
      const problem = "knows \\u only since 3.6, which writes format 3";
      this.reportOnce(
        at,
        problem,
        `for an older driver, name the MUD's encoding with ${advise("--encoding", "codec")}`,
        ADVISORY,
      );
    }
  }

  /**
   * Since 3.6, LDMud reads each non-ASCII byte as Latin-1. Earlier versions kept the bytes, in the MUD's own encoding.
   */
  protected override rawText(start: number, end: number): void {
    const isOlderDriver = this.options.hasEncoding && (this.format < 3 || this.source.stringCodec);
    if (isOlderDriver || this.source.encoding === "latin1") return;
    const forNewest = this.options.hasEncoding
      ? run("convert FILE --to-encoding utf-8 --write", "saving it without a codec")
      : REWRITE;
    const advice =
      this.format >= 3 ? forNewest : `${spellAdvice(NEWEST)}; for a driver before 3.6, give ${encodingOption("utf-8")}`;
    const problem = "would garble this text, as it takes each byte of UTF-8 for Latin-1";
    this.reportOnce(start, problem, advice, { end, ...ADVISORY });
  }

  private number(delimiter: string): void {
    const { at: start, format } = this;
    if (this.take(INT)) return;
    const spelt = this.take(format >= 2 ? HEX_FLOAT : OLD_FLOAT);
    if (!spelt)
      this.rejectSyntax(
        format >= 2 && /^-?\d+[.e]/i.test(this.text.slice(start, start + 400)) ? "a decimal float" : undefined,
      );
    if (format >= 2) return;
    const [decimal, exponent, fraction = ""] = spelt.split(/[=:]/);
    const here = { end: this.at };
    if (exponent === undefined) {
      if (this.nextEquals >= 0 && this.nextEquals <= start) this.nextEquals = this.nextOnLine("=");
      const isMisread = this.host === MODERN_HOST && this.text[this.nextEquals] === "=";
      if (isMisread) this.report(start, "would look for this float's second half at the next =", REPAIR, here);
    } else if (delimiter === ":") {
      const problem = `writes a float as a key like this in format ${Math.max(format, 0)}, but rejects it`;
      this.report(start, problem, NEWEST, { ...here, ...ADVISORY });
    } else if (!halvesAgree(Number(decimal), exponent, fraction)) {
      this.report(start, "may restore the second half of this float, and not the decimal", REWRITE, here);
    }
  }

  /** Returns the offset of the next `character` or line feed, whichever comes first. */
  private nextOnLine(character: string): number {
    const pattern = new RegExp(`[${character}\n]`, "g");
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.index ?? -1;
  }

  private shared(delimiter: string, depth: number): void {
    const start = this.at;
    const id = Number((this.take(/<\d+>/y) ?? this.rejectSyntax()).slice(1, -1));
    const isDefinition = this.skip("=");
    if (isDefinition ? id !== this.ids.length : id === 0 || id >= this.ids.length) {
      const problem = "would reject this id, as it needs them defined in order from 1, each before its first use";
      this.reportOnce(start, problem, REPAIR, { end: this.at });
    }
    if (isDefinition) {
      if (depth > 0 && /^#\d/.test(this.text.slice(this.at, this.at + 2))) this.rejectSyntax("an id before a quote");
      const index = this.ids.push(false) - 1;
      // In a file without a header, only a string that follows the name at once is raw.
      this.value(delimiter, Math.max(depth, Number(this.text[this.at] === '"')));
      this.ids[index] = this.wasText;
    } else this.wasText = this.ids[id] ?? false;
  }

  private mapping(start: number, depth: number): void {
    const { text } = this;
    const singletons = new Set<string>();
    let count = 0;
    if (this.take(/:\d+/y) === undefined) {
      while (text[this.at] !== "]") {
        const keyStart = this.at;
        this.value(":", depth + 1);
        if (text.startsWith("({})", keyStart) || text.startsWith("#e:", keyStart)) this.checkKey(keyStart, singletons);
        count++;
        for (let separator = ":"; this.skip(separator); separator = ";", count++) this.value(";", depth + 1);
        this.expect(",");
      }
    }
    this.expect("])");
    this.checkSize({ start, count }, this.largestMapping, "keys and values");
  }

  /** Scans a struct, a lightweight object or a Python object. */
  private record(start: number, depth: number): void {
    const closer = ({ "<": ">", "*": "*", "%": "%" } as Record<string, string>)[this.text[start + 1] as string];
    if (!closer || !/^(?:"|<\d)/.test(this.text.slice(start + 2, start + 4))) {
      this.rejectSyntax(closer === ">" ? "a struct with labels, which only the readable form has" : undefined);
    }
    this.at += 2;
    const header = closer === ">" ? /^(?:<\d+>=)?"([^"\\]*)"/.exec(this.text.slice(this.at, this.at + 2000)) : null;
    const shape = header && !this.knownHeaders.has(header[1] as string) && parseStructHeader(header[1] as string);
    if (header && shape) {
      this.knownHeaders.add(header[1] as string);
      this.checkStruct(shape, start);
    }
    if (closer === "*") this.checkLightweightObject(start);
    this.elements(start, closer, depth);
  }

  private checkLightweightObject(start: number): void {
    const { program } = this.options;
    // Only ASCII paths are checked, since any other may be in a different encoding from the mudlib's file names.
    const path = /^"([!#-[\]-~]+)[ "]/.exec(this.text.slice(this.at, this.at + 2000))?.[1];
    if (!program?.isFromSource || !path || !addIfNew(this.knownPrograms, path)) return;
    if (!leniently(() => program.isMissingFromMudlib?.(path))) return;
    const problem = `would reject this lightweight object, as the mudlib has no ${abbreviate(path)}, even in a value that it drops`;
    this.report(
      start,
      problem,
      `put the program back, or remove the value with ${advise("`lpcsave unset`", "unsetValue")}`,
    );
  }

  private checkStruct(shape: StructShape, start: number): void {
    const { program, isOurs } = this.options;
    const name = abbreviate(shape.name);
    if (shape.isAnonymous) return;
    if (program && declares(program, shape)) this.checkNamesakes(shape, program, start);
    else if (program) {
      const problem = `would reject this struct ${name}, which is not declared under that name, even in a value that it drops`;
      this.report(start, problem, MIGRATE);
    } else if (isOurs && shape.program === `${shape.name}.c` && shape.programNumber === "0") {
      const problem = `will reject this struct ${name} unless the object declares it, as ${name}.c in its header is a guess`;
      this.report(
        start,
        problem,
        `give ${advise("--program", "the program")}, or the header in a #struct line`,
        ADVISORY,
      );
    }
  }

  private checkNamesakes(shape: StructShape, program: Program<object>, start: number): void {
    const rival = program.isFromSource && program.rivalOf(shape);
    if (!rival) return;
    // Between two bases, the driver's choice depends on which struct is private, and that is not recorded.
    const isSure = rival.program === program.name;
    const problem = `${isSure ? "would" : "may"} take this struct ${rival.name} of ${shape.program} for that of ${rival.program}`;
    const advice = "give the two different names, in the source and in the file's headers";
    this.report(start, problem, advice, { isAdvisory: !isSure });
  }

  private hashValue(delimiter: string, depth: number): void {
    const start = this.at;
    if (this.take(/#\d+:/y)) {
      this.value(delimiter, depth + 1);
      return;
    }
    const letter = (this.take(/#[esvlc]:/y) ?? this.rejectSyntax())[1] as string;
    const name = this.take(CLOSURES[letter as keyof typeof CLOSURES] ?? CLOSURE_NAMES.lfun) ?? this.rejectSyntax();
    if (letter === "e" && !isAscii(name)) this.report(start, "has no such efun", UNMENDABLE, { end: this.at });
    else if (letter === "c") {
      this.take(/:\d+:\(\{/y) ?? this.rejectSyntax();
      this.elements(start, "}", depth);
    } else if (
      depth > 0 &&
      (letter === "e" ? name.startsWith("[,") && this.text[this.at] === "," : /[^\w#]/.test(name))
    ) {
      this.report(start, "writes this closure, but rejects it inside a container", UNMENDABLE, { end: this.at });
    }
  }

  private reference(depth: number): void {
    const start = this.at;
    if (this.format < 3) this.rejectSyntax("a reference outside format 3", NEWEST, ADVISORY);
    this.expect("&(");
    this.value(",", depth + 1);
    const isText = this.wasText;
    if (this.text[this.at] === ")") this.report(start, "writes a reference like this, but rejects it", UNMENDABLE);
    else this.expect(",");
    if (this.skip(")")) return;
    const keyStart = this.at;
    if (this.take(/\d+\.\.-?\d+\)/y)) {
      if (isText) this.report(start, "writes a reference into a string, but cannot restore it", UNMENDABLE);
    } else {
      this.value(",", depth + 1);
      if (depth > 0 && this.text.slice(keyStart, this.at).includes(")")) {
        this.report(start, "writes this reference, but rejects it inside a container", UNMENDABLE);
      }
      this.take(/,\d+(?:\.\.-?\d+)?\)/y) ?? this.rejectSyntax();
    }
    this.wasText = false;
  }
}

function declares(program: Program<object>, { name, program: owner }: StructShape): boolean {
  const isFound = leniently(
    () => program.findStruct(name, owner)?.name === name || program.findElsewhere?.(name, owner)?.name === name,
  );
  // If the struct's own program does not load, only the driver can tell.
  return isFound ?? true;
}
