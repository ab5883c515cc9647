import { advise, spellAdvice } from "../../issues/advice.js";
import { addIfNew } from "../../issues/sets.js";
import { LATIN1, UTF8 } from "../../text/source/codec.js";
import { isUtf8 } from "../../text/source/decode.js";
import { guessEncoding } from "../../text/source/guess-encoding.js";
import { sizeLimit } from "../driver-limits.js";
import { ADVISORY, Judge, LOSSY, noDriverCheck, run, UNMENDABLE, UNSET, type WriteObserver } from "../judge.js";
import { DEEPEST, DEFAULT_SIZES, isTooLongAName } from "./capacity.js";

const NUMBER = /-?\d+(?:\.\d+)?(?:e[+-]\d+)?(?![\w.=])|-?\d+\.(?=\r?\n|$)/y;
/**
 * The driver parses a float digit by digit, and rounds at each step. A build with fused multiply-add overflows from
 * this value up, which is the 38th largest double. Other builds never overflow.
 */
const FIRST_OVERFLOW = 1.7976931348623083e308;

export class FluffosJudge extends Judge {
  private readonly longestArray = sizeLimit("arraySize", this.options.driverLimits, DEFAULT_SIZES);
  private readonly largestMapping = sizeLimit("mappingSize", this.options.driverLimits, DEFAULT_SIZES);
  private readonly names = new Set<string>();
  private hasJudgedEncoding = false;

  /**
   * Only names need checking here, because the one-pass writer gives up on large containers and near-maximum floats.
   */
  override observer(): WriteObserver {
    return { line: (name) => this.observeLine(name) };
  }

  protected hashLine(): void {
    // The driver does not treat a lone CR as a line end.
    this.take(/[^\r\n\0]*/y);
    this.endOfLine();
  }

  protected endOfLine(): void {
    if (this.take(/\r?(?:\n|$)/y) === undefined) this.rejectSyntax();
  }

  protected override line(name: string, at: number): void {
    const { program, isOurs } = this.options;
    const here = { end: at + name.length };
    if (isTooLongAName(name, this.source.stringCodec || this.source.encoding === LATIN1.name ? LATIN1 : UTF8)) {
      this.report(at, "would reject a name of 100 bytes or more", UNSET, here);
    }
    const isRepeated = !addIfNew(this.names, name);
    const saved = program?.indexes.savable.byName.get(name)?.filter((variable) => variable.name === name);
    if (isRepeated && (program ? (saved?.length ?? 0) > 1 : isOurs)) {
      const problem = `gives every line named ${name} to the first variable of that name, and its namesakes get nothing`;
      const advice = `rename one in the source, note \`// @formerly\`, and run ${advise("`lpcsave migrate`", "migrateSavefile")}`;
      // Without a program, we can only guess that the lines belong to different variables with the same name.
      this.reportOnce(at, problem, advice, { ...here, isAdvisory: !program });
    }
    // The driver looks only at the variable's own modifiers, and ignores how its program is inherited.
    const first = program?.indexes.all.byName.get(name)?.find(({ type }) => !type.spec.nosave);
    if (first?.nosave && first.name === name) {
      this.reportOnce(at, `gives this line to ${first.key}, which is inherited as nosave`, UNSET, here);
    }
  }

  protected value(delimiter: string, depth: number): void {
    const { text, at: start } = this;
    const first = text[start];
    if (first === '"') this.string();
    else if (first === "(") this.container(start, depth);
    else if (first === delimiter || first === undefined || (depth === 0 && text.startsWith("\r\n", start))) return;
    else if (/[<#&b[']/.test(first)) this.rejectSyntax("a kind of value that it does not have", LOSSY);
    else this.number(start);
  }

  private number(start: number): void {
    const [digits, power = 0] = (this.take(NUMBER) ?? this.rejectSyntax()).split("e");
    // The driver computes the power of ten separately, so 0.1e+309 overflows too.
    if (Math.abs(Number(digits)) * 10 ** Number(power) < FIRST_OVERFLOW) return;
    this.report(start, "may read this float as infinite", UNMENDABLE, { end: this.at, ...ADVISORY });
  }

  private container(start: number, depth: number): void {
    if (depth === DEEPEST) {
      const problem = `cannot save values that are nested deeper than the limit of ${DEEPEST} levels, nor restore most`;
      this.report(start, problem, LOSSY, { end: start + 2, limit: "fixed" });
    }
    if (this.skip("({")) this.checkSize(this.elements(start, "}", depth), this.longestArray, "elements");
    else if (this.skip("(/")) this.checkSize(this.elements(start, "/", depth), this.longestArray, "elements");
    else if (!this.skip("([")) this.rejectSyntax(undefined, LOSSY);
    else {
      const emptyArrays = new Set<string>();
      const mapping = this.pairs(start, depth, (keyStart) => {
        if (this.text.startsWith("({})", keyStart)) this.checkKey(keyStart, emptyArrays);
      });
      this.checkSize(mapping, this.largestMapping, "keys");
    }
  }

  protected escape(): void {
    const letter = this.text[this.at + 1] ?? "";
    if (/[^"\\\r\0\n]/.test(letter))
      this.plainLetter(letter === "n" ? "its newline is a bare CR" : "a backslash is \\\\");
    this.at += /["\\\r]/.test(letter) ? 2 : 1;
  }

  protected override control(): void {
    if (!(this.source.header.isSingle && this.skip("\n"))) super.control();
  }

  protected override rawText(start: number, end: number): void {
    const { stringCodec, encoding } = this.source;
    if (this.hasJudgedEncoding || (!stringCodec && encoding !== LATIN1.name)) return;
    const isNamedUtf8 = encoding === UTF8.name;
    if (isNamedUtf8 && isUtf8(LATIN1.encode(this.text.slice(start, end)))) return;
    this.hasJudgedEncoding = true;
    const details = { end, ...ADVISORY };
    if (isUtf8(LATIN1.encode(this.text))) {
      const advice = "if the file has been converted, name no encoding for it";
      this.report(start, `reads this text as the UTF-8 that it also is, and not as ${encoding}`, advice, details);
      return;
    }
    const from = stringCodec ? encoding : guessEncoding(this.text);
    const mend = run(
      `convert FILE --encoding ${from} --to-encoding utf-8${isNamedUtf8 ? " --accept-loss" : ""} --write`,
      `writeSavefile, from ${from} into the codec of UTF-8,`,
    );
    const advice = `${spellAdvice(mend)}; for a driver before 2019, give ${noDriverCheck()}`;
    this.report(start, "would reject this text, as it reads only UTF-8", advice, details);
  }
}
