import { SavefileError } from "../issues/error.js";
import { guard } from "../issues/guard.js";
import { describeValue, kindOf } from "../values/kind.js";
import { References } from "../values/reference.js";
import type { Conversion, LpcType } from "./type.js";

type Maker = (value: never) => unknown;

/** Among kept values: a host value that a declared slot holds too, and the type by which it is stored again. */
export class LiveValue {
  constructor(
    readonly value: unknown,
    readonly type: LpcType,
  ) {}
}

/** What the host's code made of each object in one save or restore, so that it runs once and what was one object stays one. */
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
    // A converter of numbers may have a meaning for none. If it has not, that is 0 as it is everywhere else.
    let saved: unknown;
    const hasMeaning = this.tries(() => {
      saved = this.once(save, value);
      return (
        (kindOf(saved) & type.accepts) !== 0 || Number.isFinite(saved) || stored.constants?.tokenOf(saved) !== undefined
      );
    });
    return hasMeaning ? saved : 0;
  }

  /** False too if the host's code throws. */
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
