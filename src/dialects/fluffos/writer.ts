import { counted, type Issue, lossesFrom, SavefileError } from "../../issues/error.js";
import { Findings } from "../../issues/findings.js";
import { Trail } from "../../issues/trail.js";
import type { Survey } from "../../persist/save/survey.js";
import { type Codec, encodeLosslessly, UTF8 } from "../../text/source/codec.js";
import { formatSixDecimals } from "../../text/spelling/floats.js";
import { escapeTable, Output, type Written } from "../../text/spelling/output.js";
import { isInert } from "../../values/inert.js";
import { describeValue } from "../../values/kind.js";
import { type Mapping, rowOf, widthOf } from "../../values/mapping.js";
import { floatLiteral, LpcFloat } from "../../values/number.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";

const ESCAPES = escapeTable('"\\\r', '"\\\r');
const DEEPEST = 100;
const LONGEST_NAME = 99;
// The driver's defaults. A MUD may have raised them, so passing them only warns.
const LONGEST_ARRAY = 15_000;
const LARGEST_MAPPING = 150_000;

export interface FluffosSettings {
  /** Undefined for UTF-8 that must be valid. */
  codec: Codec | undefined;
  sizeLimit: number;
  acceptLoss: boolean;
}

/** Writes values that a survey has passed, as FluffOS does, and refuses what FluffOS would lose. */
export class FluffosWriter {
  private readonly out: Output;
  private readonly trail = new Trail(Number.POSITIVE_INFINITY);
  private readonly lost = new Findings();
  private readonly doubtful = new Findings();
  private readonly open: object[] = [];
  /** How each shared container was written, and how deep it goes, for its next occurrence. */
  private readonly written = new Map<object, { binary: string; height: number }>();
  private readonly layouts = new Map<string, readonly string[]>();
  private deepest = 0;
  private roundedFloats = 0;

  constructor(
    private readonly survey: Survey,
    private readonly settings: FluffosSettings,
  ) {
    this.out = new Output(settings.sizeLimit);
  }

  header(line: string): void {
    this.out.bytes(encodeLosslessly(`${line}\n`, this.settings.codec ?? UTF8));
  }

  /** Without a name, the value stands alone, with no line end. */
  variable(name: string, value: unknown): void {
    const { out } = this;
    const spelt = encodeLosslessly(name, this.settings.codec ?? UTF8);
    this.trail.start(name);
    if (spelt.length > LONGEST_NAME) {
      this.lose(`has a name of more than ${LONGEST_NAME} bytes`);
      return;
    }
    out.bytes(spelt);
    if (name) out.ascii(" ");
    this.value(value);
    if (name) out.ascii("\n");
  }

  finish(): Written {
    if (this.lost.list.length > 0 && !this.settings.acceptLoss) throw new SavefileError(this.lost.issues);
    return this.out.finish();
  }

  get losses(): Issue[] {
    const { roundedFloats, written } = this;
    const general = lossesFrom(
      roundedFloats > 0 && `FluffOS keeps six decimals of a float, which rounds ${counted(roundedFloats, "float")}`,
      written.size > 0 &&
        `FluffOS has no sharing, so ${counted(written.size, "shared value")} will come back as copies`,
    );
    return [...this.lost.issues, ...this.doubtful.issues, ...general];
  }

  private lose(problem: string): void {
    this.lost.add(this.trail, "loss", `${problem}, which FluffOS cannot keep`);
  }

  private writeZeroFor(problem: string): void {
    this.lose(problem);
    this.out.ascii("0");
  }

  value(value: unknown): void {
    if (typeof value === "string") this.string(value);
    else if (typeof value === "bigint" || Number.isSafeInteger(value)) this.out.ascii(String(value));
    else if (typeof value === "number" || value instanceof LpcFloat) this.float(Number(value));
    else if (value instanceof Uint8Array || isInert(value)) {
      this.writeZeroFor(`holds ${describeValue(value)}`);
    } else this.container(value as object);
  }

  private string(text: string): void {
    const { codec } = this.settings;
    const unkeepable = codec ? /\0/g : /[\0\p{Surrogate}]/gu;
    const kept = text.replace(unkeepable, "");
    if (kept !== text) this.lose("holds a string with a NUL or half a surrogate pair in it");
    this.out.encodedString(codec ? encodeLosslessly(kept, codec) : UTF8.encode(kept), ESCAPES, true);
  }

  private float(value: number): void {
    const text = formatSixDecimals(value);
    if (Number(text) === 0 && value !== 0)
      this.lose(`holds ${floatLiteral(value)}, a float that six decimals turn into zero`);
    else if (Number(text) !== value) this.roundedFloats++;
    this.out.ascii(text);
  }

  private container(original: object): void {
    const { out, open } = this;
    const isShared = this.survey.shared.has(original);
    const earlier = isShared ? this.written.get(original) : undefined;
    if (isShared && open.includes(original)) {
      this.writeZeroFor("closes a cycle");
    } else if (open.length + (earlier?.height ?? 1) > DEEPEST) {
      this.writeZeroFor(`is nested deeper than the limit of ${DEEPEST} levels`);
    } else if (earlier) {
      out.repeat(earlier.binary);
      this.deepest = Math.max(this.deepest, open.length + earlier.height);
    } else {
      const deepestBefore = this.deepest;
      const write = (): void => this.contents(this.survey.substitutes.get(original) ?? original);
      this.deepest = open.push(original);
      if (isShared) this.written.set(original, { binary: out.capture(write), height: this.deepest - open.length + 1 });
      else write();
      open.pop();
      this.deepest = Math.max(this.deepest, deepestBefore);
    }
  }

  private contents(value: object): void {
    if (Array.isArray(value)) {
      this.checkSize(value.length, LONGEST_ARRAY);
      this.list("({", value, undefined, "})");
    } else if (value instanceof Map) this.mapping(value);
    else {
      const shape = shapeOf(value) as StructShape;
      if (shape.isAnonymous) this.lose("holds the member names of an anonymous struct");
      this.checkLayout(shape);
      this.list("(/", shape.valuesOf(value as LpcStruct), shape.members, "/)");
    }
  }

  private checkLayout({ name, members, isAnonymous }: StructShape): void {
    if (!members || isAnonymous) return;
    const first = this.layouts.get(name) ?? members;
    this.layouts.set(name, first);
    if (first !== members && first.join() !== members.join()) this.lose(`holds a second version of struct ${name}`);
  }

  private checkSize(size: number, limit: number): void {
    if (size <= limit) return;
    this.doubtful.add(this.trail, "limit", `has ${size} elements, and FluffOS reads no more than ${limit} by default`);
  }

  private list(opener: string, values: readonly unknown[], names: readonly string[] | undefined, closer: string): void {
    const { out, trail } = this;
    out.ascii(opener);
    for (const [index, value] of values.entries()) {
      if (names) trail.member(names[index] as string, index);
      else trail.index(index);
      this.value(value);
      trail.back();
      out.ascii(",");
    }
    out.ascii(closer);
  }

  private mapping(mapping: Mapping): void {
    const { out, trail } = this;
    const width = widthOf(mapping);
    if (width !== 1) this.lose(`is a mapping of width ${width}`);
    this.checkSize(mapping.size, LARGEST_MAPPING);
    const floatKeys = new Set<string>();
    out.ascii("([");
    for (const [key, entry] of mapping) {
      trail.key(key);
      const isFloat = key instanceof LpcFloat || (typeof key === "number" && !Number.isSafeInteger(key));
      const rounded = isFloat ? formatSixDecimals(Number(key)) : undefined;
      const isUnkeepable = key instanceof Uint8Array || isInert(key);
      const isLost = isUnkeepable || (rounded !== undefined && floatKeys.has(rounded));
      if (isLost)
        this.lose(isUnkeepable ? `is ${describeValue(key)}` : "differs from another key after the sixth decimal");
      else this.value(key);
      trail.back();
      if (isLost) continue;
      if (rounded) floatKeys.add(rounded);
      out.ascii(":");
      trail.entry(key);
      // An accepted loss keeps as much as it can: a wide row as an array, and a key alone as 1.
      this.value(width === 1 ? entry : width === 0 ? 1 : rowOf(mapping, entry));
      trail.back();
      out.ascii(",");
    }
    out.ascii("])");
  }
}
