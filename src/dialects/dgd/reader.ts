import { type LpcType, sameType } from "../../schema/type.js";
import { AT, BAR, COLON, DIGIT_0, DOT, EQUALS, HASH, LETTER_E, OPEN_SQUARE } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { NIL } from "../../values/inert.js";
import * as Kind from "../../values/kind.js";
import type { Mapping } from "../../values/mapping.js";
import { Reader } from "../reader.js";
import { fromHex, halvesAgree } from "./floats.js";

const FLOAT = /(-?\d{1,9}(?:\.\d{1,14})?(?:e[+-]\d{1,3})?)=([0-9a-f]{12})/y;

export class DgdReader extends Reader {
  protected override container(type: LpcType): unknown {
    const start = this.at;
    const isMapping = this.bytes[start + 1] === OPEN_SQUARE;
    this.at += 2;
    const count = this.count();
    this.expect(BAR);
    this.openerLength = this.at - start;
    this.at = start;
    // The container at position n has the id n + 1.
    const value = super.container(type, this.shared.push(undefined) - 1);
    if (count !== (isMapping ? (value as Mapping).size : (value as unknown[]).length)) throw GIVE_UP;
    return value;
  }

  protected override number(): number | bigint {
    const { bytes, at: start } = this;
    let end = start + 1;
    while ((bytes[end] as number) >= DIGIT_0 && (bytes[end] as number) <= DIGIT_0 + 9) end++;
    if (bytes[end] !== DOT && bytes[end] !== EQUALS && bytes[end] !== LETTER_E) return super.number();
    const [, decimal, hex = ""] = this.match(FLOAT);
    const value = fromHex(hex);
    if (!Number.isFinite(value) || !halvesAgree(Number(decimal), value)) throw GIVE_UP;
    this.wasFloat = true;
    return value;
  }

  protected otherContainer(): unknown {
    throw GIVE_UP;
  }

  protected otherValue(code: number | undefined, type: LpcType): unknown {
    if (code === HASH || code === AT) return this.repeat(code === HASH, type);
    // A nil mapping value means that the pair does not exist. That needs a warning, which only the full parser gives.
    if (this.bytes[this.at - 1] === COLON || !this.skip("nil")) throw GIVE_UP;
    if (type.kind === "mixed" && !this.hasConverters) return NIL;
    if (type.kind !== "mixed" && type.passes & Kind.ZERO) return 0;
    throw GIVE_UP;
  }

  private repeat(isArray: boolean, type: LpcType): unknown {
    this.at++;
    const id = this.count() + 1;
    const value = this.shared[id];
    if (value === undefined || Array.isArray(value) !== isArray) throw GIVE_UP;
    // The container's contents were only checked against the type of the slot where it first occurred.
    if (this.declarations && (this.hasConverters || !sameType(this.sharedTypes[id], type))) throw GIVE_UP;
    return value;
  }

  private get hasConverters(): boolean {
    return this.declarations?.scope.program?.converters === "pure";
  }
}
