import type { NewLine } from "../../edit/alterations.js";
import type { BoundFile } from "../../edit/bound-file.js";
import { StructuralHasher } from "../../values/structural-hash.js";
import { numberNamesakes } from "../../values/value.js";

/** Finds each line's place in the old file. Where a namesake has come or gone, the others are known by their values. */
export function withPositions(lines: NewLine[], file: BoundFile): NewLine[] {
  const hasher = new StructuralHasher(file.source.limits.depth);
  const [before, after] = [file.lines, lines].map((all) => new Set(numberNamesakes(all))) as [Set<string>, Set<string>];
  const recounted = new Set(
    [...before, ...after]
      .filter((key) => key.includes("#") && before.has(key) !== after.has(key))
      .map((key) => key.replace(/#.*/, "")),
  );
  const keysOf = (all: readonly NewLine[]): string[] =>
    numberNamesakes(
      all.map(({ name, value }) => ({ name: recounted.has(name) ? `${name} ${hasher.of(value)}` : name, value })),
    );
  const positions = new Map(keysOf(file.lines).map((key, position) => [key, position]));
  return keysOf(lines).map((key, index) => ({ ...(lines[index] as NewLine), position: positions.get(key) }));
}
