import { tooDeep } from "./limits.js";
import type { Step } from "./path.js";

// A tag says what kind of step its key belongs to. Columns and members count upwards from their tag.
const VARIABLE = -4;
const INDEX = -3;
const KEY = -2;
const ENTRY = -1;

/** Where a walk over a value stands. Stepping allocates nothing: a path is only built when one is asked for. */
export class Trail {
  private readonly tags: number[] = [];
  private readonly keys: unknown[] = [];
  private length = 0;

  constructor(private readonly depthLimit: number) {}

  /** Starts at a variable, or with an empty name at a value that stands alone. */
  start(name: string, position?: number): void {
    this.length = 0;
    this.push(VARIABLE, { kind: "variable", name, position });
  }

  index(index: number): void {
    this.push(INDEX, index);
  }

  key(key: unknown): void {
    this.push(KEY, key);
  }

  entry(key: unknown, column?: number): void {
    this.push(column === undefined ? ENTRY : 2 * column, key);
  }

  member(name: string, position: number): void {
    this.push(2 * position + 1, name);
  }

  /** The cell at `index` of an array, or of a mapping's keys and values in rows of `1 + width`. */
  cell(cells: readonly unknown[], index: number, width: number | undefined): void {
    const column = width === undefined ? 0 : index % (width + 1);
    if (width === undefined) this.index(index);
    else if (column === 0) this.key(cells[index]);
    else this.entry(cells[index - column], width === 1 ? undefined : column - 1);
  }

  back(): void {
    this.length--;
  }

  /** To be called on entering a container. */
  checkDepth(): void {
    if (this.length <= this.depthLimit) return;
    const path = (this.keys[0] as { name: string }).name;
    tooDeep(this.depthLimit, path ? { path } : undefined);
  }

  steps(): Step[] {
    return this.tags.slice(0, this.length).map((tag, level): Step => {
      const key = this.keys[level];
      if (tag === VARIABLE) return key as Step;
      if (tag === INDEX) return { kind: "index", index: key as number };
      if (tag === KEY) return { kind: "key", key };
      if (tag === ENTRY) return { kind: "entry", key };
      if (tag % 2 === 0) return { kind: "entry", key, column: tag / 2 };
      return { kind: "member", name: key as string, position: (tag - 1) / 2 };
    });
  }

  private push(tag: number, key: unknown): void {
    this.tags[this.length] = tag;
    this.keys[this.length++] = key;
  }
}
