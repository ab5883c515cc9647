// The values of a file, one by one, for `show --paths`.
import type { BoundFile } from "../edit/bound-file.js";
import { Location } from "../edit/location.js";
import { isToken } from "../edit/visitor.js";
import { counted } from "../issues/error.js";
import { tooDeep, tooLarge } from "../issues/limits.js";
import { formatPath } from "../issues/path.js";
import { formatValue } from "../persist/savefile.js";
import { MIXED } from "../schema/type.js";
import type { ReadableView, SavedContent } from "../text/readable/writer.js";
import { isInert } from "../values/inert.js";
import { numberNamesakes } from "../values/value.js";

/** Variables of one name go by their numbers, as `."id#2"` does. */
function variablesOf({ lines }: SavedContent): Location[] {
  const names = numberNamesakes(lines);
  const known = new Set(names);
  return names.map(
    (name, index) =>
      new Location(lines[index]?.value, MIXED, { kind: "member", name: known.has(`${name}#2`) ? `${name}#1` : name }),
  );
}

/** A container that was listed already gives its first path, since it may hold itself. */
export function pathLines(file: BoundFile, { unfold, depth = Infinity }: ReadableView): string[] {
  const { limits } = file.source;
  const lines: string[] = [];
  let size = 0;

  function add(path: string, text: string): void {
    size += path.length + text.length;
    if (size > limits.size) tooLarge(limits.size);
    lines.push(path ? `${path}: ${text}` : text);
  }

  function list(location: Location, outer: string, level: number, listed: Map<unknown, string>): void {
    const { value, step } = location;
    const path = outer + formatPath(step ? [step] : [], true);
    if (level > limits.depth + 1) tooDeep(limits.depth);
    const saved = typeof value === "string" && step?.kind !== "key" ? unfold?.(value) : undefined;
    if (saved?.lines[0]?.name === "") {
      list(new Location(saved.lines[0].value, MIXED, undefined), path, level, new Map());
      return;
    }
    const contents = saved ? variablesOf(saved) : contentsOf(location);
    if (contents.length === 0) add(path, formatValue(value, { oneLine: true, limits }));
    else if (level >= depth) add(path, `... ${counted(contents.length, "value")}`);
    else if (listed.has(value)) add(path, `the same as ${listed.get(value) || "the whole"}`);
    else {
      const known = saved ? new Map<unknown, string>() : listed.set(value, path);
      for (const inner of contents) list(inner, path, level + 1, known);
    }
  }

  /** A key stands in the path of its values, and is listed only if it has no spelling there. */
  function contentsOf(location: Location): Location[] {
    if (isToken(location.value) || isInert(location.value)) return [];
    const { length, at } = file.visitor.inside(location);
    return Array.from({ length }, (_, index) => at(index)).filter(
      ({ step, value }) => step?.kind !== "key" || !isToken(value),
    );
  }

  const listed = new Map<unknown, string>();
  for (const root of file.roots()) list(root, "", 1, listed);
  return lines;
}
