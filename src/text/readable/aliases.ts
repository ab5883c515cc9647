import { isIdentifier } from "../../issues/quote.js";
import type { StructShape } from "../../values/struct.js";

/** Short names for the struct headers of a file: `item`, and `item#2` for another version of it. */
export class Aliases {
  readonly byShape = new Map<StructShape, string>();
  private readonly versions = new Map<string, number>();

  private readonly taken: Map<string, string>;

  /** `declared` has the `#struct` lines of a file that the text will go into: headers by alias. */
  constructor(private readonly declared: ReadonlyMap<string, string> = new Map()) {
    this.taken = new Map(Array.from(declared, ([alias, header]) => [withoutNumber(header), alias]));
  }

  /** Each saved string has shapes of its own, and one `#struct` line serves all that have the same header. */
  ofAlike(shape: StructShape): string {
    if (shape.isAnonymous) return this.of(shape);
    for (const [known, alias] of this.byShape) if (known.header === shape.header) return alias;
    return this.of(shape);
  }

  of(shape: StructShape): string {
    let alias = this.byShape.get(shape);
    if (alias === undefined && this.taken.size > 0 && !shape.isAnonymous)
      alias = this.taken.get(withoutNumber(shape.header));
    while (alias === undefined) {
      const name = isIdentifier(shape.name) && shape.name.length <= 200 ? shape.name : "struct";
      // A bare "anonymous" stands for a type of its own each time, so a shared one is always numbered.
      const version = (this.versions.get(name) ?? 0) + 1;
      this.versions.set(name, version);
      const next = version === 1 && !shape.isAnonymous ? name : `${name}#${version}`;
      if (!this.declared.has(next)) alias = next;
    }
    this.byShape.set(shape, alias);
    return alias;
  }
}

/** A program's number changes with each start of the driver. */
function withoutNumber(header: string): string {
  return header.replace(/ #-?\d+/, "");
}
