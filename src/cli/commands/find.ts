// `find` and `replace` choose the same places, so the first shows what the second would change.
import type { BoundFile } from "../../edit/bound-file.js";
import { changePlaces } from "../../edit/change-places.js";
import type { Place } from "../../edit/place.js";
import { matchesAt, Search, type SearchOptions } from "../../tools/query/search.js";
import type { Input } from "../input.js";
import { asUsage, Selection } from "../selection.js";
import type { Flags } from "../settings.js";
import { printValue } from "../values.js";

type SearchFlags = Flags & SearchOptions & { under?: string };

function searching(
  text: string,
  paths: string[],
  flags: SearchFlags,
): { selection: Selection; search: Search; placesIn(file: BoundFile, input: Input): Place[] } {
  const search = asUsage("the text", text, () => new Search(text, flags));
  const selection = new Selection(paths, flags);
  const under = flags.under === undefined ? undefined : selection.probe("--under", flags.under);
  return { selection, search, placesIn: (file, input) => search.placesIn(file, under?.placesIn(file, input)) };
}

export function find(text: string, paths: string[], flags: SearchFlags): number {
  const { selection, placesIn } = searching(text, paths, flags);
  const display = { json: flags.json, limits: selection.settings.options.limits };
  const counts = { "with a match": 0 };
  const status = selection.ask(
    (file, input) => {
      const matches = matchesAt(placesIn(file, input));
      if (matches.length === 0) return undefined;
      counts["with a match"]++;
      return () => {
        for (const match of matches) printValue({ file: input.name, ...match }, display);
      };
    },
    () => counts,
  );
  return counts["with a match"] > 0 ? status : 1;
}

export function replace(old: string, replacement: string, paths: string[], flags: SearchFlags): Promise<number> {
  const { selection, search, placesIn } = searching(old, paths, flags);
  const operation = search.replacing(replacement);
  // A string stays a string, so a program that does not load is no reason to leave a file out.
  return selection.change((file, input) => changePlaces(file, placesIn(file, input), operation, flags), {
    checksTypes: false,
  });
}
