// Describes what a driver's format can hold, and collects what a write to that format loses.

import type { Issue, IssueCode } from "../issues/error.js";
import { Findings } from "../issues/findings.js";
import { Trail } from "../issues/trail.js";
import { findStrayByte } from "../text/source/codec.js";
import { type Mapping, widthOf } from "../values/mapping.js";

export interface Capacity {
  /** Whether any number, string, array, mapping and declared struct is kept without a warning. */
  readonly isExact: boolean;
  /** Whether the format can share containers. If not, each occurrence is written out, and a cycle cannot be written. */
  readonly shares: boolean;
  readonly hasClasses: boolean;
  readonly hasReferences: boolean;
  readonly hasNil?: boolean;
  /** The deepest nesting allowed, in a format that cannot share containers. */
  readonly deepest?: number;
  /**
   * Returns what to write for a value, without looking at its contents. Returns undefined if nothing can replace it.
   */
  narrow?(value: unknown, losses: Losses): unknown;
  /** Returns the float that is read back, in a format that keeps fewer digits. */
  rounded?(float: number): number;
  keepsName?(name: string, losses: Losses): boolean;
  /**
   * Returns equal results for keys that the driver would treat as the same key, or undefined if a key cannot collide.
   */
  keyAsRead?(key: unknown, losses: Losses, width: number): unknown;
}

/** Collects what a write loses. The write is refused if a loss needs `acceptLoss` and the caller has not given it. */
export class Losses {
  readonly trail = new Trail(Number.POSITIVE_INFINITY);
  readonly refusals = new Findings();
  readonly warnings = new Findings();
  private readonly tallies = new Map<(count: number) => string, number>();

  constructor(
    readonly title: string,
    private readonly areAccepted: boolean,
  ) {}

  lose(problem: string, code: IssueCode = "loss"): undefined {
    (this.areAccepted ? this.warnings : this.refusals).add(this.trail, code, problem);
  }

  cannotKeep(problem: string): undefined {
    this.lose(`${problem}, which ${this.title} cannot keep`);
  }

  warn(problem: string, code: IssueCode = "loss"): undefined {
    this.warnings.add(this.trail, code, problem);
  }

  /** Counts a loss that is reported once, with the number of occurrences. */
  count(message: (count: number) => string): void {
    this.tallies.set(message, (this.tallies.get(message) ?? 0) + 1);
  }

  get issues(): Issue[] {
    const tallied = Array.from(this.tallies, ([message, count]): Issue => ({ code: "loss", message: message(count) }));
    return this.warnings.issues.concat(tallied);
  }
}

/**
 * Reduces a mapping to one value per key. If the loss is accepted, several values become an array, and no value becomes
 * 1.
 */
export function narrowWidth(mapping: Mapping, losses: Losses): Mapping {
  const width = widthOf(mapping);
  if (width === 1) return mapping;
  losses.cannotKeep(`is a mapping of width ${width}`);
  return new Map(Array.from(mapping, ([key, row]) => [key, width === 0 ? 1 : row]));
}

/** Explains why a string with a lone surrogate is not text. Such a surrogate usually stands for an undecodable byte. */
export function describeNonText(text: string): string {
  const stray = findStrayByte(text);
  return `holds a string with ${stray ? `the byte ${stray.hex} in it, which is not a whole character` : "half a surrogate pair in it"}`;
}
