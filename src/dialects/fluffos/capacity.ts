import { counted } from "../../issues/error.js";
import { type Codec, encodeLosslessly, UTF8 } from "../../text/source/codec.js";
import { formatSixDecimals } from "../../text/spelling/floats.js";
import { isInert } from "../../values/inert.js";
import { describeValue, FLOAT, kindOf } from "../../values/kind.js";
import { floatLiteral, LpcFloat } from "../../values/number.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import { type Capacity, describeNonText, type Losses, narrowWidth } from "../capacity.js";
import type { WriteTarget } from "../driver-form.js";
import { limitAdvice, readsNoMore, type SizeLimit, sizeLimit } from "../driver-limits.js";

export const DEEPEST = 100;
const LONGEST_NAME = 99;
export const DEFAULT_SIZES = { arraySize: 15_000, mappingSize: 150_000 };

export function isTooLongAName(name: string, codec: Codec | undefined): boolean {
  return 4 * name.length > LONGEST_NAME && encodeLosslessly(name, codec ?? UTF8).length > LONGEST_NAME;
}

/** Whether rounding to six decimals turns the float into zero. */
export function vanishes(float: number): boolean {
  return float !== 0 && Math.abs(float) < 1e-6 && Number(formatSixDecimals(float)) === 0;
}

/** Whether rounding to six decimals changes the float. */
export function isRounded(float: number): boolean {
  const isPlainlyExact = Math.abs(float) < 1e9 && Math.round(float * 1e6) / 1e6 === float;
  return !isPlainlyExact && Number(formatSixDecimals(float)) !== float;
}

const rounds = (count: number): string =>
  `FluffOS keeps six decimals of a float, which rounds ${counted(count, "float")}`;

export function capacityOf({ codec, driverLimits }: WriteTarget): Capacity {
  const longestArray = sizeLimit("arraySize", driverLimits, DEFAULT_SIZES);
  const largestMapping = sizeLimit("mappingSize", driverLimits, DEFAULT_SIZES);
  const unkeepable = codec ? /\0/g : /[\0\p{Surrogate}]/gu;
  const versions = new Map<string, StructShape>();

  function narrow(value: unknown, losses: Losses): unknown {
    if (typeof value === "string") {
      const kept = value.replace(unkeepable, "");
      if (kept !== value)
        losses.cannotKeep(value.includes("\0") ? "holds a string with a NUL in it" : describeNonText(value));
      return kept;
    }
    if (kindOf(value) === FLOAT) return narrowFloat(Number(value), losses) ?? value;
    if (value instanceof Uint8Array || isInert(value)) return losses.cannotKeep(`holds ${describeValue(value)}`);
    if (value instanceof Map) {
      checkSize(value.size, largestMapping, losses);
      return narrowWidth(value, losses);
    }
    if (Array.isArray(value)) checkSize(value.length, longestArray, losses);
    const shape = typeof value === "object" ? shapeOf(value as object) : undefined;
    if (shape?.isAnonymous) losses.cannotKeep("holds the member names of an anonymous struct");
    else if (shape?.members) {
      const first = versions.get(shape.name) ?? shape;
      versions.set(shape.name, first);
      const isAlike = first === shape || shape.members.join() === first.members?.join();
      if (!isAlike) losses.cannotKeep(`holds a second version of struct ${shape.name}`);
    }
    return value;
  }

  return {
    isExact: false,
    shares: false,
    hasClasses: true,
    hasReferences: false,
    deepest: DEEPEST,
    narrow,
    rounded: (float) => Number(formatSixDecimals(float)),
    keepsName(name, losses) {
      return (
        !isTooLongAName(name, codec) || Boolean(losses.cannotKeep(`has a name of more than ${LONGEST_NAME} bytes`))
      );
    },
    keyAsRead: (key) => (kindOf(key) === FLOAT ? `f${Number(formatSixDecimals(Number(key)))}` : undefined),
  };
}

function narrowFloat(float: number, losses: Losses): LpcFloat | undefined {
  if (vanishes(float)) {
    losses.cannotKeep(`holds ${floatLiteral(float)}, a float that six decimals turn into zero`);
    return new LpcFloat(float * 0);
  }
  if (isRounded(float)) losses.count(rounds);
  return undefined;
}

/** A MUD can raise these limits, so exceeding one is only a warning. */
function checkSize(size: number, limit: SizeLimit, losses: Losses): void {
  if (size > limit.most)
    losses.warn(`has ${size} elements, and FluffOS ${readsNoMore(limit)}; ${limitAdvice(limit)}`, "limit");
}
