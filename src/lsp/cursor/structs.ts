// The structs that a file could name, and how its form spells a new one.
import type { Sites } from "../../edit/sites.js";
import { quote } from "../../issues/quote.js";
import type { StructType } from "../../schema/struct-type.js";
import { containersOf } from "../../text/grammar/tree.js";
import { Aliases } from "../../text/readable/aliases.js";
import { parseStructHeader, type StructShape } from "../../values/struct.js";

export interface KnownStruct {
  /** In the readable form, its alias. */
  name: string;
  shape: StructShape;
  declared: StructType | undefined;
  /** The `#struct` line that the file still lacks for it. */
  line?: string;
}

/** Those of the file's own headers, and then the program's others. */
export function knownStructs(sites: Sites): KnownStruct[] {
  const { tree, source, program, locator } = sites;
  const isReadable = source.header.style === "readable";
  const stated: [name: string, shape: StructShape | undefined][] = Array.from(tree.structs, ([alias, header]) => [
    alias,
    parseStructHeader(header),
  ]);
  const headers = new Map<string, StructShape>();
  for (const node of containersOf(tree)) {
    const shape = node.kind === "struct" ? locator.statedShapeOf(node) : undefined;
    // Any word would pass for the oldest kind of header, which has nothing but a name.
    if (shape?.program && !shape.isAnonymous) headers.set(shape.header, shape);
  }
  const aliases = new Aliases(tree.structs);
  const withLine = (shape: StructShape, declared: StructType | undefined): KnownStruct => {
    if (!isReadable) return { name: shape.name, shape, declared };
    const name = aliases.of(shape);
    return {
      name,
      shape,
      declared,
      line: tree.structs.has(name) ? undefined : `#struct ${name} = ${quote(shape.header)}`,
    };
  };

  const known: KnownStruct[] = [];
  for (const [name, shape] of stated) if (shape) known.push({ name, shape, declared: sites.declarationOf(shape) });
  for (const shape of headers.values()) {
    const declared = sites.declarationOf(shape);
    // A new value should have today's members, whatever the older ones have.
    if (!declared || `${declared.shape.members}` === `${shape.members}`) known.push(withLine(shape, declared));
  }
  const present = new Set(known.map(({ declared }) => declared));
  for (const struct of program?.structs ?? []) if (!present.has(struct)) known.push(withLine(struct.shape, struct));
  return [...new Map(known.map((struct) => [isReadable ? struct.name : struct.shape.header, struct])).values()];
}

/** A whole value. A driver wants every member, so there each is 0. */
export function spellNew({ name, shape }: KnownStruct, { source }: Sites): string {
  if (source.header.style === "readable") return `(<${name}>)`;
  const zeros = "0,".repeat(shape.members?.length ?? 0);
  return source.dialect.byPosition ? `(/${zeros}/)` : `(<${quote(shape.header)},${zeros}>)`;
}
