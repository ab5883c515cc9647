import { addIfNew } from "../../issues/sets.js";
import { type LpcType, sameType } from "../../schema/type.js";
import { OPEN, SLASH } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { escapeTable, VALID_UTF8 } from "../../text/spelling/output.js";
import type { StructShape } from "../../values/struct.js";
import { Marks } from "../marks.js";
import { Writer } from "../writer.js";
import { DEEPEST, DEFAULT_SIZES, isRounded, isTooLongAName, vanishes } from "./capacity.js";

const ESCAPES = escapeTable({ '"': '\\"', "\\": "\\\\", "\r": "\\\r", "\n": "\r", "\0": "" });

export class FluffosWriter extends Writer {
  private readonly seen = this.scope?.program?.hasFloatCollections ? new Map<object, LpcType>() : undefined;

  /** A larger container may need a warning, which `narrow` gives. */
  private readonly mostElements = Math.min(...Object.values({ ...DEFAULT_SIZES, ...this.target.driverLimits }));

  /** The containers seen so far that `Marks` cannot track. The set exists only while the writer watches for losses. */
  private met: Set<object> | undefined;
  private marks: Marks | undefined;

  protected override watchForLosses(): void {
    this.met = new Set();
    this.marks = new Marks();
  }

  protected override release(): void {
    this.marks?.release();
    super.release();
  }

  protected override open(bracket: number, count: number): void {
    if (this.met && count > this.mostElements) throw GIVE_UP;
    super.open(bracket, count);
  }

  /** A single value without a name gets no line break, which matches `save_variable`. */
  protected override line(name: string, value: unknown, type: LpcType): void {
    if (isTooLongAName(name, this.target.codec)) throw GIVE_UP;
    // FluffOS cannot share containers, so this depth limit also stops a cycle.
    this.depthLeft = Math.min(this.depthLeft, DEEPEST);
    if (name) super.line(name, value, type);
    else this.value(value, type);
  }

  protected string(text: string): void {
    this.out.string(text, ESCAPES, this.target.codec ?? VALID_UTF8);
  }

  protected float(value: number): void {
    if (vanishes(value) || (this.met && (isRounded(value) || Math.abs(value) > 1e308))) throw GIVE_UP;
    this.out.sixDecimals(value);
  }

  /**
   * FluffOS writes a repeated container out again. The writer gives up if the container's slots could disagree about
   * floats.
   */
  protected isRepeat(container: object, type: LpcType, shape?: StructShape): boolean {
    if (this.met) {
      const here = this.out.length;
      const first = this.marks?.firstOffset(container, shape, here);
      if (first === undefined ? !addIfNew(this.met, container) : first !== here) throw GIVE_UP;
    }
    if (!this.seen || shape) return false;
    if (!sameType(this.seen.get(container) ?? type, type)) throw GIVE_UP;
    this.seen.set(container, type);
    return false;
  }

  protected openStruct(shape: StructShape, type: LpcType): number {
    if (this.scope && shape.declaration !== type.soleStruct) throw GIVE_UP;
    if (this.met && (shape.members?.length ?? 0) > this.mostElements) throw GIVE_UP;
    this.out.pair(OPEN, SLASH);
    return SLASH;
  }

  protected other(): void {
    throw GIVE_UP;
  }
}
