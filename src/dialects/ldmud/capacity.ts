import { dialectOption } from "../../issues/advice.js";
import { counted } from "../../issues/error.js";
import { formatOldFloat } from "../../text/spelling/floats.js";
import { hasIdentity, isInert } from "../../values/inert.js";
import { BIG_INT, FLOAT, INT, kindOf, ZERO } from "../../values/kind.js";
import type { Capacity, Losses } from "../capacity.js";
import type { WriteTarget } from "../driver-form.js";

/** Apart from plain strings, ints are the only values that every driver writes alike. */
const INTS = ZERO | INT | BIG_INT;

export function capacityOf({ format = 0, isDialectGuessed, rivalDialect }: WriteTarget): Capacity {
  let rival = rivalDialect;
  let mayBeCd = isDialectGuessed;
  const rounds = (count: number): string =>
    `format ${format} keeps 13 digits of a float, which rounds ${counted(count, "float")}`;
  const unreadable = (): string =>
    `LDMud writes a float as a mapping's key in format ${format}, but cannot read it back`;
  const isOldFloat = (value: unknown): boolean => format < 2 && kindOf(value) === FLOAT;
  const asRead = (float: unknown): number => Number.parseFloat(formatOldFloat(Number(float)));

  /**
   * Warns once for each other driver that may have written the file, at the first value that it would write
   * differently.
   */
  function warnOfOtherDrivers(value: unknown, losses: Losses): void {
    const isText = typeof value === "string";
    const advice: string[] = [];
    if (rival && (isText ? /["\\\n\0]/.test(value) : !(kindOf(value) & INTS))) {
      advice.push(`, or ${dialectOption(rival)} or fluffos if that driver reads it`);
      rival = undefined;
    }
    if (mayBeCd && (isText ? value.includes('"') : kindOf(value) === FLOAT)) {
      advice.push(
        "; the CD driver's files look the same, but it spells quotes and floats otherwise, and is not supported",
      );
      mayBeCd = false;
    }
    if (advice.length === 0) return;
    const problem = `was spelt as LPMud does, since the file has no header; give ${dialectOption("ldmud")} to confirm that`;
    losses.warn(problem + advice.join(""), "ambiguous-string");
  }

  function narrow(value: unknown, losses: Losses): unknown {
    if (rival || mayBeCd) warnOfOtherDrivers(value, losses);
    if (isOldFloat(value) && asRead(value) !== Number(value)) losses.count(rounds);
    const isLost = format === 0 && isInert(value) && value.kind === "closure";
    return isLost ? losses.warn("is a closure, which format 0 cannot hold") : value;
  }

  function keyAsRead(key: unknown, losses: Losses, width: number): unknown {
    if (isOldFloat(key) && width > 0) losses.count(unreadable);
    if (isOldFloat(key)) return `f${asRead(key)}`;
    // The driver has one empty array, and one closure for each efun.
    if (Array.isArray(key) && key.length === 0) return "({})";
    return isInert(key) && key.kind === "closure" && !hasIdentity(key) ? key.signature : undefined;
  }

  return {
    isExact: format >= 2,
    shares: true,
    hasClasses: false,
    hasReferences: format >= 3,
    narrow,
    keyAsRead,
    rounded: format < 2 ? asRead : undefined,
  };
}
