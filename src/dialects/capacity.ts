// What one driver form can hold, and the list of what a write to it loses.

import type { Issue, IssueCode } from "../issues/error.js";
import { Findings } from "../issues/findings.js";
import { Trail } from "../issues/trail.js";
import { findStrayByte } from "../text/source/codec.js";
import { type Mapping, widthOf } from "../values/mapping.js";

export interface Capacity {
  /** Whether any number, string, array, mapping and declared struct is kept without a warning. */
  readonly isExact: boolean;
  /** Without it, a container is written out wherever it occurs, and a cycle cannot be written at all. */
  readonly shares: boolean;
  readonly hasClasses: boolean;
  readonly hasReferences: boolean;
  readonly hasNil?: boolean;
  /** For a form that does not share. */
  readonly deepest?: number;
  /** What to write for a value, its contents aside. Undefined if nothing can stand for it. */
  narrow?(value: unknown, losses: Losses): unknown;
  /** What a float reads back as, if the form keeps fewer digits. */
  rounded?(float: number): number;
  keepsName?(name: string, losses: Losses): boolean;
  /** Equal for keys that the driver would take for one. Undefined for a key that is like no other. */
  keyAsRead?(key: unknown, losses: Losses, width: number): unknown;
}

/** What a write loses. It is refused if there is any loss that the caller must accept, and has not. */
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

  /** For a loss that is told once, with its count. */
  count(message: (count: number) => string): void {
    this.tallies.set(message, (this.tallies.get(message) ?? 0) + 1);
  }

  get issues(): Issue[] {
    const tallied = Array.from(this.tallies, ([message, count]): Issue => ({ code: "loss", message: message(count) }));
    return this.warnings.issues.concat(tallied);
  }
}

/** For a form with one value per key. An accepted loss keeps a wide row as an array, and a key alone as 1. */
export function narrowWidth(mapping: Mapping, losses: Losses): Mapping {
  const width = widthOf(mapping);
  if (width === 1) return mapping;
  losses.cannotKeep(`is a mapping of width ${width}`);
  return new Map(Array.from(mapping, ([key, row]) => [key, width === 0 ? 1 : row]));
}

/** Why a string with a lone surrogate is not text. Most stand for a byte that did not decode. */
export function describeNonText(text: string): string {
  const stray = findStrayByte(text);
  return `holds a string with ${stray ? `the byte ${stray.hex} in it, which is not a whole character` : "half a surrogate pair in it"}`;
}
