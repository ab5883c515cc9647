import { abbreviate, isIdentifier, quote } from "../issues/quote.js";
import { type InertValue, isInert, LpcSymbol } from "./inert.js";
import { fitsInt64, floatLiteral, LpcFloat } from "./number.js";
import { isBytes, isMap, isPlainObject } from "./realm.js";
import { type StructShape, shapeOf } from "./struct.js";

// Each kind of value is one bit, so that a type is a mask and most checks are a single AND.
export const ZERO = 1 << 0;
export const INT = 1 << 1;
export const BIG_INT = 1 << 2;
export const FLOAT = 1 << 3;
export const STRING = 1 << 4;
export const BYTES = 1 << 5;
export const ARRAY = 1 << 6;
export const MAPPING = 1 << 7;
export const STRUCT = 1 << 8;
export const CLOSURE = 1 << 9;
export const SYMBOL = 1 << 10;
export const QUOTED_ARRAY = 1 << 11;
export const LWOBJECT = 1 << 12;
export const LPCTYPE = 1 << 13;
export const PYTHON_OBJECT = 1 << 14;
export const REFERENCE = 1 << 15;
/** One of the host's live objects. `kindOf` cannot tell; only the host can. */
export const OBJECT = 1 << 16;
export const NIL = 1 << 17;
export const ANY_KIND = (1 << 18) - 1;
/** `{ … }`, which stands for a struct where one is declared. */
export const LITERAL = 1 << 18;
/** No LPC value. */
export const FOREIGN = 1 << 19;

export const NUMBER = INT | BIG_INT | FLOAT;
/** The slots that may hold a value of the host's own. */
export const HOST_KINDS = OBJECT | CLOSURE | LWOBJECT;

const INERT_KINDS: Record<InertValue["kind"], number> = {
  nil: NIL,
  closure: CLOSURE,
  symbol: SYMBOL,
  "quoted array": QUOTED_ARRAY,
  lwobject: LWOBJECT,
  lpctype: LPCTYPE,
  "python object": PYTHON_OBJECT,
  reference: REFERENCE,
};

/** The kind of a string or a number, and 0 for the rest. Small, so that hot loops inline it. */
export function scalarKind(value: unknown): number {
  if (typeof value === "string") return STRING;
  if (typeof value !== "number") return 0;
  if (Number.isSafeInteger(value)) return value === 0 ? ZERO : INT;
  return Number.isFinite(value) ? FLOAT : 0;
}

export function kindOf(value: unknown): number {
  if (typeof value !== "object") {
    if (typeof value !== "bigint") return value === undefined ? ZERO : scalarKind(value) || FOREIGN;
    if (Number.isSafeInteger(Number(value))) return scalarKind(Number(value));
    return fitsInt64(value) ? BIG_INT : FOREIGN;
  }
  if (value === null) return ZERO;
  if (Array.isArray(value)) return ARRAY;
  if (shapeOf(value)) return STRUCT;
  if (isMap(value)) return MAPPING;
  if (value instanceof LpcFloat) return Number.isFinite(value.value) ? FLOAT : FOREIGN;
  if (isBytes(value)) return BYTES;
  if (isInert(value)) return INERT_KINDS[value.kind];
  return isPlainObject(value) ? LITERAL : FOREIGN;
}

/** For numbers, strings and bytes. An int is never the same as a float. */
export function isSameScalar(a: unknown, b: unknown): boolean {
  const kind = kindOf(a);
  if (kind !== kindOf(b) || kind >= ARRAY) return false;
  if (kind === BYTES)
    return (
      (a as Uint8Array).length === (b as Uint8Array).length &&
      (a as Uint8Array).every((byte, at) => byte === (b as Uint8Array)[at])
    );
  return kind === FLOAT ? Object.is(Number(a), Number(b)) : kind === ZERO || `${a}` === `${b}`;
}

/** The name of a value's type, for the `found` of an issue. */
export function typeNameOf(value: unknown): string {
  if (isInert(value)) return value.kind;
  switch (kindOf(value)) {
    case ZERO:
    case INT:
    case BIG_INT:
      return "int";
    case FLOAT:
      return "float";
    case STRING:
      return "string";
    case BYTES:
      return "bytes";
    case ARRAY:
      return "array";
    case MAPPING:
      return "mapping";
    case STRUCT:
      return (shapeOf(value as object) as StructShape).typeName;
    case LITERAL:
      return "plain object";
  }
  if (typeof value === "number" || value instanceof LpcFloat) return String(value);
  if (typeof value === "bigint") return "int past 64 bits";
  return typeof value === "object" ? value?.constructor?.name || "object" : typeof value;
}

export function withArticle(typeName: string): string {
  if (/^(bytes|nil|NaN|-?Infinity)$/.test(typeName)) return typeName;
  return `${/^([aeiouAEIO]|lpctype|lwobject)/.test(typeName) ? "an" : "a"} ${typeName}`;
}

/** A few words for a message: `the string "axe"`, `an array`. */
export function describeValue(value: unknown): string {
  const kind = kindOf(value);
  if (kind === ZERO) return "0";
  if (kind === INT || kind === BIG_INT) return `the int ${value}`;
  if (kind === FLOAT) return `the float ${floatLiteral(Number(value))}`;
  if (typeof value === "string") return `the string ${quote(abbreviate(value))}`;
  if (value instanceof LpcSymbol && value.quotes === 1 && isIdentifier(value.name))
    return `the symbol '${abbreviate(value.name)}`;
  return withArticle(typeNameOf(value));
}
