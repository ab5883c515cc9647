import { isIdentifier } from "../../issues/quote.js";
import type { StructShape } from "../../values/struct.js";

/** Short names for the struct headers of a file: `item`, and `item#2` for another version of it. */
export class Aliases {
  readonly byShape = new Map<StructShape, string>();
  private readonly versions = new Map<string, number>();

  of(shape: StructShape): string {
    let alias = this.byShape.get(shape);
    if (alias === undefined) {
      const name = isIdentifier(shape.name) && shape.name.length <= 200 ? shape.name : "struct";
      // A bare "anonymous" stands for a type of its own each time, so a shared one is always numbered.
      const version = (this.versions.get(name) ?? 0) + 1;
      this.versions.set(name, version);
      alias = version === 1 && !shape.isAnonymous ? name : `${name}#${version}`;
      this.byShape.set(shape, alias);
    }
    return alias;
  }
}
