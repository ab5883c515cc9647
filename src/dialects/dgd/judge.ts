import { advise } from "../../issues/advice.js";
import { addIfNew } from "../../issues/sets.js";
import type { LpcType } from "../../schema/type.js";
import { LATIN1, UTF8 } from "../../text/source/codec.js";
import { sizeLimit } from "../driver-limits.js";
import {
  ADVISORY,
  Judge,
  LOSSY,
  MIGRATE,
  REPAIR,
  REWRITE,
  run,
  type ScannedContainer,
  UNMENDABLE,
  UNSET,
} from "../judge.js";
import { fromHex, halvesAgree, rounded } from "./floats.js";

/** The highest `array_size` that a configuration may ask for. */
const LONGEST = 32_767;
const HIGHEST_SIZES = { arraySize: LONGEST, mappingSize: LONGEST };
const LONGEST_STRING = 65_535;
const INT = /-?\d+(?![\w.=])/y;
const FLOAT =
  /-?\d+(?:\.\d*)?(?:[eE][+-]?\d{1,4})?(?:=[\da-fA-F]{12})?(?![\w.:=])|-?\d[\d.eE+-]{0,40}=[\da-fA-F]{12}(?=:)/y;

/** Identifies a mapping key. DGD treats two keys with the same identity as one key. */
type Identity = `${"int" | "float" | "string" | "container"} ${string | number}` | "nil";

export class DgdJudge extends Judge {
  private identity: Identity = "nil";
  /** The first container on a line that the driver skips. The driver leaves such containers out of its numbering. */
  private skipped: { position: number; variable: string } | undefined;
  private declared: LpcType | undefined;
  private isSkipped = false;
  /** For each container, the variable whose line defines it, and that line's number among the lines with that name. */
  private readonly owners: { name: string; line: number }[] = [];
  private readonly lineCounts = new Map<string, number>();
  private owner = { name: "", line: 0 };

  protected hashLine(): void {
    this.take(/[^\r\n\0]*/y);
    if (!this.skip("\r\n")) this.endOfLine();
  }

  protected endOfLine(): void {
    if (this.text.startsWith("\r\n", this.at)) {
      this.reportOnce(this.at, "would reject a line that ends in CRLF", REPAIR, ADVISORY);
      this.at++;
    }
    this.expect("\n");
  }

  protected override line(name: string, at: number): void {
    const { program } = this.options;
    const variable = program?.indexes.savable.byName.get(name)?.find((saved) => saved.name === name);
    this.declared = variable?.type;
    this.owner = { name, line: (this.lineCounts.get(name) ?? 0) + 1 };
    this.lineCounts.set(name, this.owner.line);
    this.isSkipped = program !== undefined && !variable;
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      this.report(at, "would reject this name", UNSET, { end: at + name.length });
    }
  }

  protected value(_delimiter: string, depth: number): void {
    const { text, at: start } = this;
    const first = text[start] ?? "";
    if (first === '"') this.string();
    else if (first === "(") this.container(start, depth);
    else if (/^[#@]\d/.test(text.slice(start, start + 2))) this.repeat(start);
    else if (this.take(/nil\b/y)) this.identity = "nil";
    else if (/[<#&b[']/.test(first)) this.rejectSyntax("a kind of value that it does not have", LOSSY);
    else this.number(start);
    if (depth === 0 && this.declared) this.checkType(start, this.declared);
  }

  protected override string(): void {
    const start = this.at;
    super.string();
    const spelt = this.text.slice(start + 1, this.at - 1);
    this.identity = `string ${spelt.replace(/\\(.)/gs, (both, letter) => (/[0abtnvfr"\\]/.test(letter) ? both : letter))}`;
    if (3 * spelt.length <= LONGEST_STRING) return;
    const { stringCodec, encoding } = this.source;
    const { length } = (stringCodec || encoding === LATIN1.name ? LATIN1 : UTF8).encode(spelt.replace(/\\(.)/gs, "$1"));
    if (length <= LONGEST_STRING) return;
    const problem = `would reject this string of ${length} bytes, as it reads no more than ${LONGEST_STRING}`;
    this.report(start, problem, UNMENDABLE, { limit: "fixed" });
  }

  /**
   * Checks a type as DGD does under `typechecking = 2`. DGD checks only the outermost kind, but takes neither an int
   * for a float nor 0 for nil.
   */
  private checkType(start: number, { kind }: LpcType): void {
    const isNumber = /^(?:int|float) /.test(this.identity);
    const isNumeric = kind === "int" || kind === "float";
    if (kind === "mixed" || (isNumeric ? this.identity.startsWith(kind) : !isNumber)) return;
    const problem = `would reject this value for a variable of the kind ${kind}`;
    const advice = advise(
      "`lpcsave unset` clears it, and `lpcsave set` gives it another",
      "unsetValue clears it, and setValue gives it another",
    );
    this.report(start, problem, advice, { end: this.at });
  }

  private number(start: number): void {
    const int = this.take(INT);
    if (int !== undefined) {
      this.identity = `int ${Number(int)}`;
      if (Number(int) !== (Number(int) | 0)) this.report(start, "would reject an int of more than 32 bits", LOSSY);
      return;
    }
    const [decimal, hex] = (this.take(FLOAT) ?? this.take(/-?\d+\.\d*(?=:)/y) ?? this.rejectSyntax()).split("=");
    const value = hex === undefined ? rounded(Number(decimal)) : fromHex(hex);
    this.identity = `float ${value}`;
    const here = { end: this.at };
    const whole = Number.parseInt(decimal as string, 10);
    if (whole !== (whole | 0))
      this.report(start, "would reject more than 32 bits before a float's point", REPAIR, here);
    else if (hex !== undefined && !halvesAgree(Number(decimal), value)) {
      this.report(start, "restores the hex digits of this float, and not the decimal", REWRITE, here);
    } else if (!Number.isFinite(value)) this.report(start, "would reject a float this large", LOSSY, here);
  }

  private container(start: number, depth: number): void {
    const isMapping = this.skip("([");
    if (!isMapping && !this.skip("({")) this.rejectSyntax("a kind of value that it does not have", LOSSY);
    const position = this.owners.push(this.owner) - 1;
    if (this.isSkipped) this.skipped ??= { position, variable: this.variable as string };
    const stated = Number(
      (this.take(/\d+\|/y) ?? this.rejectSyntax("a container that does not start with its count")).slice(0, -1),
    );
    const { count } = isMapping ? this.mapping(start, depth) : this.elements(start, "}", depth);
    if (count !== stated) this.report(start + 2, `would reject the count ${stated}, as there are ${count}`, REPAIR);
    if (count > LONGEST) {
      const problem = `would reject these ${count} elements, as it reads no more than ${LONGEST}`;
      this.report(start, problem, UNMENDABLE, { end: start + 2, limit: "fixed" });
    } else {
      // DGD's `array_size` setting limits both arrays and mappings.
      const { driverLimits } = this.options;
      const name = isMapping && driverLimits?.mappingSize ? "mappingSize" : "arraySize";
      this.checkSize({ start, count }, sizeLimit(name, driverLimits, HIGHEST_SIZES), isMapping ? "keys" : "elements");
    }
    this.identity = `container ${position}`;
  }

  private mapping(start: number, depth: number): ScannedContainer {
    const keys = new Set<Identity>();
    return this.pairs(start, depth, (keyStart) => {
      if (addIfNew(keys, this.identity)) return;
      this.report(keyStart, "would reject a key that occurs twice", REWRITE, { end: this.at });
    });
  }

  private repeat(start: number): void {
    const position = Number((this.take(/[#@]\d+(?![:\w])/y) ?? this.rejectSyntax()).slice(1));
    this.identity = `container ${position}`;
    const { name, line } = this.owners[position] ?? this.owner;
    if (!this.isSkipped && line < (this.lineCounts.get(name) ?? 0) - Number(name === this.variable)) {
      const problem = `may crash at this repeat, as a later line of ${name} has freed its container`;
      this.report(start, problem, run(`unset FILE ${name}#${line}`, `unsetValue of ${name}#${line}`), { end: this.at });
    }
    if (this.isSkipped || !this.skipped || position < this.skipped.position) return;
    const problem = `would take this for another container, as it skips the line of ${this.skipped.variable} without counting`;
    this.report(start, problem, MIGRATE, { end: this.at });
  }

  protected escape(): void {
    const letter = this.text[this.at + 1] ?? "";
    if (/[^0abtnvfr"\\\0\n]/.test(letter))
      this.plainLetter("a backslash is \\\\, and other characters stand as they are");
    this.at += /[0abtnvfr"\\]/.test(letter) ? 2 : 1;
  }
}
