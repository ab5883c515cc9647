// A writer detects a repeated struct by a mark that it leaves on the struct, which is much faster than a lookup table.
import type { DeclaredShape } from "../schema/declared-shape.js";
import type { StructShape } from "../values/struct.js";

// Each write has its own pass number. A write that starts inside another must not touch the marks.
let passes = 0;
let isMarking = false;

export class Marks {
  private readonly pass = isMarking ? undefined : ++passes;

  constructor() {
    isMarking = true;
  }

  /**
   * Returns the container's first offset in this pass, which is `here` the first time, or undefined if it cannot be
   * marked.
   */
  firstOffset(container: object, shape: StructShape | undefined, here: number): number | undefined {
    const { pass } = this;
    return pass && (shape as DeclaredShape | undefined)?.accessors?.firstOffset(container, pass, here);
  }

  release(): void {
    if (this.pass !== undefined) isMarking = false;
  }
}
