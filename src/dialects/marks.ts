// A writer finds a repeated struct by a mark that it leaves on the struct, which costs far less than a table.
import type { DeclaredShape } from "../schema/declared-shape.js";
import type { StructShape } from "../values/struct.js";

// Each pass has a number of its own. One that starts inside another must leave the marks alone.
let passes = 0;
let isMarking = false;

export class Marks {
  private readonly pass = isMarking ? undefined : ++passes;

  constructor() {
    isMarking = true;
  }

  /** Where this pass first met the container, which is `here` if that is now. Undefined if it cannot take a mark. */
  firstOffset(container: object, shape: StructShape | undefined, here: number): number | undefined {
    const { pass } = this;
    return pass && (shape as DeclaredShape | undefined)?.accessors?.firstOffset(container, pass, here);
  }

  release(): void {
    if (this.pass !== undefined) isMarking = false;
  }
}
