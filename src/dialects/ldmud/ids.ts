// The writer detects repeats as it writes. It only knows at the end which values need an id, so it inserts the ids
// last.

import { addIfNew } from "../../issues/sets.js";
import { PLAIN } from "../../schema/storage-key.js";
import { type LpcType, sameType } from "../../schema/type.js";
import { DIGIT_0, GREATER, LESS } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import type { Output } from "../../text/spelling/output.js";
import type { StructShape } from "../../values/struct.js";
import { Marks } from "../marks.js";
import { PagedList } from "./paged-list.js";

interface Definition {
  offset: number;
  /** The id is 0 until the first use. It then follows the order of first uses, which `finish` corrects if necessary. */
  id: number;
  /** The types of the slots where the container occurred again, if it has no type of its own. */
  types: Set<LpcType> | undefined;
}

interface Table {
  seen: Set<object>;
  firsts: PagedList<LpcType>;
}

function definitionAt(offset: number): Definition {
  return { offset, id: 0, types: undefined };
}

const TABLES = 8;
const LISTED_HEADERS = 8;

export class Ids {
  private readonly marks = new Marks();
  /**
   * Tracks the containers that `Marks` cannot. They are split by length, so that each table fits V8's young generation.
   * Offsets and types are kept in a parallel list, which is cheaper than a Map.
   */
  private readonly tables: (Table | undefined)[] = [];
  private readonly firstShapes: object[] = [];
  private readonly firstHeaders: Definition[] = [];
  private readonly headers = new Map<object, Definition>();
  private readonly repeated = new Map<object, Definition>();
  /** The offset of the digit in each `<1>`, with the definition that it refers to. */
  private readonly uses = new PagedList<Definition>();
  private readonly definitions: Definition[] = [];

  constructor(private readonly out: Output) {}

  release(): void {
    this.marks.release();
  }

  /** Writes a reference such as `<1>` and returns true, unless this is the container's first occurrence. */
  isRepeat(container: object, type: LpcType, shape?: StructShape): boolean {
    const here = this.out.length;
    const offset = this.marks.firstOffset(container, shape, here);
    if (offset === here) return false;
    if (offset !== undefined) return this.useAgain(container, type, offset);
    const index = Array.isArray(container) ? container.length % TABLES : TABLES;
    this.tables[index] ??= { seen: new Set(), firsts: new PagedList() };
    const { seen, firsts } = this.tables[index];
    if (!addIfNew(seen, container)) return this.useAgain(container, type, undefined);
    firsts.add(here, type);
    return false;
  }

  private useAgain(container: object, type: LpcType, offset: number | undefined): true {
    const definition = this.repeated.get(container) ?? definitionAt(offset ?? -1);
    if (offset === undefined) definition.types = (definition.types ?? new Set()).add(type);
    this.repeated.set(container, definition);
    return this.use(definition);
  }

  isRepeatedHeader(shape: object): boolean {
    // Most files have few struct headers, and a short list is faster to search than a Map.
    const { firstShapes, firstHeaders } = this;
    for (let index = 0; index < firstShapes.length; index++) {
      if (firstShapes[index] === shape) return this.use(firstHeaders[index] as Definition);
    }
    if (firstShapes.length < LISTED_HEADERS) {
      firstShapes.push(shape);
      firstHeaders.push(definitionAt(this.out.length));
      return false;
    }
    const definition = this.headers.get(shape);
    if (!definition) this.headers.set(shape, definitionAt(this.out.length));
    return definition !== undefined && this.use(definition);
  }

  private use(definition: Definition): true {
    const { out } = this;
    definition.id ||= this.definitions.push(definition);
    const buffer = out.reserve(3);
    const at = out.length;
    buffer[at] = LESS;
    buffer[at + 1] = DIGIT_0 + definition.id;
    buffer[at + 2] = GREATER;
    out.length = at + 3;
    this.uses.add(at + 1, definition);
    return true;
  }

  /** Numbers the definitions in file order, and shifts the text to make room for each `<1>=`. */
  finish(): void {
    const { out, uses, definitions } = this;
    if (definitions.some(({ types }) => types))
      for (const table of this.tables) if (table) this.findFirstOccurrences(table);
    let shift = 0;
    let areUsesRight = definitions.length <= 9;
    for (const [index, definition] of definitions.sort((a, b) => a.offset - b.offset).entries()) {
      areUsesRight &&= definition.id === index + 1;
      definition.id = index + 1;
      shift += `<${definition.id}>=`.length;
    }
    for (let use = 0; definitions.length > 9 && use < uses.length; use++) shift += `${uses.itemAt(use).id}`.length - 1;

    const buffer = out.reserve(shift);
    let end = out.length;
    out.length += shift;
    const put = (at: number, replaced: number, text: string): void => {
      buffer.copyWithin(at + replaced + shift, at + replaced, end);
      shift -= text.length - replaced;
      for (let index = 0; index < text.length; index++) buffer[at + shift + index] = text.charCodeAt(index);
      end = at;
    };
    let use = areUsesRight ? -1 : uses.length - 1;
    for (const { offset, id } of definitions.reverse()) {
      for (; use >= 0 && uses.offsetAt(use) > offset; use--) {
        const used = uses.itemAt(use).id;
        if (used < 10) buffer[uses.offsetAt(use)] = DIGIT_0 + used;
        else put(uses.offsetAt(use), 1, `${used}`);
      }
      put(offset, 0, `<${id}>=`);
    }
  }

  private findFirstOccurrences({ seen, firsts }: Table): void {
    let index = 0;
    for (const container of seen) {
      const definition = this.repeated.get(container);
      if (definition) definition.offset = firsts.offsetAt(index);
      // The container's contents were only checked against the type of the slot where it first occurred.
      const first = firsts.itemAt(index++);
      for (const type of definition?.types ?? []) {
        const isPlain = !type.element && !type.struct && first.storageKey === PLAIN;
        if (!isPlain && (type.struct ? type.struct !== first.struct : !sameType(type, first))) throw GIVE_UP;
      }
    }
  }
}
