import type { LpcType } from "../../schema/type.js";
import { AT, BAR, HASH, OPEN } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { C_ESCAPES, VALID_UTF8 } from "../../text/spelling/output.js";
import { Writer } from "../writer.js";
import { formatFloat } from "./floats.js";

export class DgdWriter extends Writer {
  private readonly positions = new Map<object, number>();
  protected override readonly sharesEmptyArrays = true;

  /** Gives up on host values, because only `lower` and `narrow` know where 0 must be nil and what fits in 32 bits. */
  protected override line(name: string, value: unknown, type: LpcType): void {
    if (this.scope) throw GIVE_UP;
    super.line(name, value, type);
  }

  protected string(text: string): void {
    this.out.string(text, C_ESCAPES, this.target.codec ?? VALID_UTF8);
  }

  protected float(value: number): void {
    this.out.text(this.keptFloats?.next(value) ?? formatFloat(value));
  }

  protected isRepeat(container: object): boolean {
    const position = this.positions.get(container);
    if (position === undefined) {
      this.positions.set(container, this.positions.size);
      return false;
    }
    this.out.byte(Array.isArray(container) ? HASH : AT);
    this.out.int(position);
    return true;
  }

  protected override open(bracket: number, count: number): void {
    this.out.pair(OPEN, bracket);
    this.out.int(count);
    this.out.byte(BAR);
  }

  protected openStruct(): number {
    throw GIVE_UP;
  }

  /** Writes nil, which is the only inert value that `narrow` leaves for DGD. */
  protected other(): void {
    this.out.text("nil");
  }
}
