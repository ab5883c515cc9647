import { counted } from "../../issues/error.js";
import { formatOldFloat } from "../../text/spelling/floats.js";
import { hasIdentity, isInert, LpcReference } from "../../values/inert.js";
import { FLOAT, kindOf } from "../../values/kind.js";
import { References } from "../../values/reference.js";
import { shapeOf } from "../../values/struct.js";
import type { Target } from "../form.js";
import type { Capacity, Losses } from "../narrow.js";

export function capacityOf({ format = 0 }: Target): Capacity {
  const references = new References();
  const rounds = (count: number): string =>
    `format ${format} keeps 13 digits of a float, which rounds ${counted(count, "float")}`;
  const unreadable = (): string =>
    `LDMud writes a float as a mapping's key in format ${format}, but cannot read it back`;
  const isOldFloat = (value: unknown): boolean => format < 2 && kindOf(value) === FLOAT;
  const asRead = (float: unknown): number => Number.parseFloat(formatOldFloat(Number(float)));

  function narrow(value: unknown, losses: Losses): unknown {
    if (isOldFloat(value) && asRead(value) !== Number(value)) losses.count(rounds);
    if (typeof value !== "object") return value;
    if (value instanceof LpcReference && format < 3) {
      losses.warn("is a reference; outside format 3, only the value that it refers to is kept");
      return narrow(references.valueOf(value), losses);
    }
    if (format === 0 && isInert(value) && value.kind === "closure") {
      return losses.warn("is a closure, which format 0 cannot hold");
    }
    if (!shapeOf(value as object)?.isClass) return value;
    losses.lose("holds a FluffOS class whose declaration is not known, and LDMud can only keep it as an array");
    return Object.values(value as object);
  }

  function keyAsRead(key: unknown, losses: Losses, width: number): unknown {
    if (isOldFloat(key) && width > 0) losses.count(unreadable);
    if (isOldFloat(key)) return `f${asRead(key)}`;
    // The driver has one empty array, and one closure for each efun.
    if (Array.isArray(key) && key.length === 0) return "({})";
    return isInert(key) && key.kind === "closure" && !hasIdentity(key) ? key.signature : undefined;
  }

  return { isExact: format >= 2, shares: true, narrow, keyAsRead };
}
