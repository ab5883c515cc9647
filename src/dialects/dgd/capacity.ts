import { counted } from "../../issues/error.js";
import { addIfNew } from "../../issues/sets.js";
import { isAscii } from "../../text/source/codec.js";
import { isInert, LpcNil } from "../../values/inert.js";
import { BIG_INT, describeValue, FLOAT, INT, kindOf } from "../../values/kind.js";
import type { Mapping } from "../../values/mapping.js";
import { floatLiteral, floatValue } from "../../values/number.js";
import { shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import { type Capacity, describeNonText, type Losses, narrowWidth } from "../capacity.js";
import type { WriteTarget } from "../driver-form.js";
import { fromHex, rounded } from "./floats.js";

const [LEAST_INT, GREATEST_INT] = [-(2 ** 31), 2 ** 31 - 1];
const GREATEST_FLOAT = fromHex("7fefffffffff");

const rounds = (count: number): string => `DGD keeps 11 digits of a float, which rounds ${counted(count, "float")}`;

export function capacityOf({ codec }: WriteTarget): Capacity {
  const names = new Set<string>();

  function narrow(value: unknown, losses: Losses): unknown {
    const kind = kindOf(value);
    if (typeof value === "string") {
      const kept = codec ? value : value.replace(/\p{Surrogate}/gu, "");
      if (kept !== value) losses.cannotKeep(describeNonText(value));
      return kept;
    }
    if (kind & (INT | BIG_INT)) return narrowInt(value as number | bigint, losses);
    if (kind === FLOAT) return floatValue(narrowFloat(Number(value), losses));
    if (value instanceof LpcNil) return value;
    if (value instanceof Uint8Array || isInert(value)) return losses.cannotKeep(`holds ${describeValue(value)}`);
    if (value instanceof Map) return withoutNilValues(narrowWidth(value, losses), losses);
    const shape = typeof value === "object" ? shapeOf(value as object) : undefined;
    if (shape) losses.lose(`holds a ${shape.typeName}, which DGD can only keep as an array`);
    return shape ? shape.valuesOf(value as LpcStruct) : value;
  }

  function keepsName(name: string, losses: Losses): boolean {
    if (!isAscii(name)) return Boolean(losses.cannotKeep("has a name that is not ASCII"));
    if (!addIfNew(names, name)) losses.warn("has several lines, and DGD keeps only the last", "duplicate");
    return true;
  }

  return {
    isExact: false,
    shares: true,
    hasClasses: false,
    hasReferences: false,
    hasNil: true,
    narrow,
    rounded,
    keepsName,
  };
}

/** Clamps an int to 32 bits, and records the loss. */
function narrowInt(int: number | bigint, losses: Losses): number {
  if (int < LEAST_INT || int > GREATEST_INT) losses.cannotKeep(`holds ${int}, an int of more than 32 bits`);
  return Math.max(LEAST_INT, Math.min(GREATEST_INT, Number(int)));
}

function narrowFloat(float: number, losses: Losses): number {
  const kept = rounded(float);
  if (!Number.isFinite(kept) || (kept === 0 && float !== 0)) {
    losses.cannotKeep(`holds ${floatLiteral(float)}, a float this ${kept === 0 ? "small" : "large"}`);
  } else if (kept !== float) losses.count(rounds);
  return Math.max(-GREATEST_FLOAT, Math.min(GREATEST_FLOAT, kept));
}

function withoutNilValues(mapping: Mapping, losses: Losses): Mapping {
  for (const [key, value] of mapping) {
    if (!(value instanceof LpcNil)) continue;
    losses.trail.entry(key);
    losses.lose("is nil, and in DGD a pair whose value is nil does not exist");
    losses.trail.back();
    mapping.delete(key);
  }
  return mapping;
}
