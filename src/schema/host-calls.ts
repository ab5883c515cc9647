import { SavefileError } from "../issues/error.js";
import { guard } from "../issues/guard.js";
import { describeValue, kindOf } from "../values/kind.js";
import { References } from "../values/reference.js";
import type { Conversion, LpcType } from "./type.js";

type Maker = (value: never) => unknown;

/** A host value that a kept, undeclared value shares with a declared slot, and the type to save it with. */
export class LiveValue {
  constructor(
    readonly value: unknown,
    readonly type: LpcType,
  ) {}
}

/**
 * Caches the results of the host's functions in one save or restore, so each runs once per object and sharing is kept.
 */
export class HostCalls {
  readonly references = new References();
  private readonly results = new Map<Maker, Map<unknown, unknown>>();

  once(maker: Maker, value: unknown): unknown {
    const known = Object(value) === value ? this.results.get(maker) : undefined;
    if (known?.has(value)) return known.get(value);
    const failure = (): string => `holds ${describeValue(value)}, which did not convert`;
    const result = guard(failure, () => maker(value as never));
    if (Object(value) === value) this.results.set(maker, (known ?? new Map()).set(value, result));
    return result;
  }

  /** What a slot's converter stores for a host value. */
  save(value: unknown, type: LpcType): unknown {
    const { save, stored } = type.spec.conversion as Conversion;
    const isNone = value === null || value === undefined;
    if ((isNone || value === 0) && !type.convertsZero) return 0;
    if (!isNone) return this.once(save, value);
    // A converter of numbers may handle `null` and `undefined`. If it does not, they are saved as 0, as elsewhere.
    let saved: unknown;
    const hasMeaning = this.tries(() => {
      saved = this.once(save, value);
      return (
        (kindOf(saved) & type.accepts) !== 0 || Number.isFinite(saved) || stored.constants?.tokenOf(saved) !== undefined
      );
    });
    return hasMeaning ? saved : 0;
  }

  /** Returns the test's result, or false if the host's code throws. */
  tries(test: () => boolean): boolean {
    try {
      return test();
    } catch (error) {
      if (isHostFailure(error)) return false;
      throw error;
    }
  }
}

export function isHostFailure(error: unknown): error is SavefileError {
  return error instanceof SavefileError && error.issues[0]?.code === "hook-failed";
}
