import { formatPath, type Step } from "../issues/path.js";
import type { LpcType } from "../schema/type.js";
import { writeProperty } from "../values/struct.js";

/** A value, with its place in a savefile and the type that is declared there. */
export class Location {
  constructor(
    public value: unknown,
    readonly type: LpcType,
    /** Undefined for the value behind a quote or a reference, which a path passes through. */
    readonly step: Step | undefined,
    /** Undefined for a variable. */
    readonly parent?: Location,
    /** The object and the key under which the value is stored. A key, and a value that is in no file yet, has none. */
    readonly cell?: readonly [holder: object, key: unknown],
  ) {}

  /** From the variable down to this one. */
  chain(): Location[] {
    const chain: Location[] = [];
    for (let inner: Location | undefined = this; inner; inner = inner.parent) chain.push(inner);
    return chain.reverse();
  }

  steps(): Step[] {
    return this.chain().flatMap(({ step }) => step ?? []);
  }

  get path(): string {
    return formatPath(this.steps());
  }

  /** The place among the file's lines of the variable that holds it. Undefined for a variable with no line. */
  get linePosition(): number | undefined {
    const { step } = this.chain()[0] as Location;
    return step?.kind === "variable" ? step.position : undefined;
  }

  /** Another value for the same place. Nothing is changed. */
  holding(value: unknown): Location {
    return new Location(value, this.type, this.step, this.parent);
  }

  replace(value: unknown): void {
    this.value = value;
    if (this.cell) store(...this.cell, value);
  }
}

export function store(holder: object, key: unknown, value: unknown): void {
  if (holder instanceof Map) holder.set(key, value);
  else writeProperty(holder, key as string, value);
}
