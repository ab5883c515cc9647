// The writer finds repeats as it writes. Only at the end is it known which values need an id, so those go in last.

import { Marked } from "../../schema/declared-shape.js";
import { type LpcType, sameType } from "../../schema/type.js";
import { PLAIN } from "../../schema/way.js";
import { DIGIT_0, GREATER, LESS } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import type { Output } from "../../text/spelling/output.js";

interface Definition {
  offset: number;
  /** 0 until the end. */
  id: number;
  /** The slots in which it occurred again, if it has no type of its own. */
  types?: Set<LpcType>;
}

// Each pass leaves its number on the structs that it meets. One that starts inside another must leave those alone.
let passes = 0;
let isMarking = false;

export class Ids {
  private readonly pass = isMarking ? undefined : ++passes;
  /** What has no mark of its own. Its offsets and types lie in the same order, which is cheaper than a Map. */
  private readonly seen = new Set<object>();
  private readonly offsets: number[] = [];
  private readonly types: LpcType[] = [];
  private readonly headers = new Map<object, Definition>();
  private readonly repeated = new Map<object, Definition>();
  /** Where each use has its digit, and what it stands for. */
  private readonly digits: number[] = [];
  private readonly uses: Definition[] = [];

  constructor(private readonly out: Output) {
    isMarking = true;
  }

  release(): void {
    if (this.pass !== undefined) isMarking = false;
  }

  /** Writes `<1>` and gives true, unless this is the container's first occurrence. */
  isRepeat(container: object, type: LpcType): boolean {
    const { pass, seen } = this;
    const here = this.out.length;
    const offset = pass === undefined ? undefined : Marked.firstOffset(container, pass, here);
    if (offset === here) return false;
    if (offset === undefined && seen.size < seen.add(container).size) {
      this.offsets.push(here);
      this.types.push(type);
      return false;
    }
    const definition = this.repeated.get(container) ?? { offset: offset ?? -1, id: 0 };
    if (offset === undefined) definition.types = (definition.types ?? new Set()).add(type);
    this.repeated.set(container, definition);
    return this.use(definition);
  }

  isRepeatedHeader(shape: object): boolean {
    const definition = this.headers.get(shape);
    if (!definition) this.headers.set(shape, { offset: this.out.length, id: 0 });
    return definition !== undefined && this.use(definition);
  }

  private use(definition: Definition): true {
    this.digits.push(this.out.length + 1);
    this.uses.push(definition);
    this.out.pair(LESS, DIGIT_0);
    this.out.byte(GREATER);
    return true;
  }

  /** Numbers the definitions in the order of the file, and moves the text behind each to make room. */
  finish(): void {
    const { out, digits, uses } = this;
    if (this.repeated.size > 0) this.findFirstOccurrences();
    const definitions = [...new Set(uses)].sort((a, b) => a.offset - b.offset);
    let shift = 0;
    for (const [index, definition] of definitions.entries()) {
      definition.id = index + 1;
      shift += `<${definition.id}>=`.length;
    }
    if (definitions.length > 9) for (const { id } of uses) shift += `${id}`.length - 1;

    const buffer = out.reserve(shift);
    let end = out.length;
    out.length += shift;
    const put = (at: number, replaced: number, text: string): void => {
      buffer.copyWithin(at + replaced + shift, at + replaced, end);
      shift -= text.length - replaced;
      for (let index = 0; index < text.length; index++) buffer[at + shift + index] = text.charCodeAt(index);
      end = at;
    };
    let use = uses.length - 1;
    for (const { offset, id } of definitions.reverse()) {
      for (; use >= 0 && (digits[use] as number) > offset; use--) {
        const used = (uses[use] as Definition).id;
        if (used < 10) buffer[digits[use] as number] = DIGIT_0 + used;
        else put(digits[use] as number, 1, `${used}`);
      }
      put(offset, 0, `<${id}>=`);
    }
  }

  private findFirstOccurrences(): void {
    let index = 0;
    for (const container of this.seen) {
      const definition = this.repeated.get(container);
      if (definition) definition.offset = this.offsets[index] as number;
      // Its contents were only tested against the type of its first slot.
      const first = this.types[index++] as LpcType;
      for (const type of definition?.types ?? []) {
        const isPlain = !type.element && !type.struct && first.way === PLAIN;
        if (!isPlain && (type.struct ? type.struct !== first.struct : !sameType(type, first))) throw GIVE_UP;
      }
    }
  }
}
