import type { BoundFile } from "../../edit/bound-file.js";
import { fail } from "../../issues/error.js";
import { compare, ordinalOf } from "../../tools/query/condition.js";
import type { Input } from "../input.js";
import { rowPrinter } from "../rows.js";
import { type Probe, Selection } from "../selection.js";
import type { Flags } from "../settings.js";

type TableFlags = Flags & { column?: string[]; sort?: string; reverse?: boolean; csv?: boolean };

/** Numbers come before strings, and those before other values. */
function rankOf(value: unknown): number {
  const ordinal = ordinalOf(value);
  return ordinal === undefined ? 2 : typeof ordinal === "string" ? 1 : 0;
}

export function table(paths: string[], flags: TableFlags): number {
  const { column: names = [], sort, reverse, csv, json } = flags;
  if (csv && json) fail("bad-option", "give --csv or --json, not both");
  if (json && names.includes("file"))
    fail("bad-option", `"file" holds each file's name, so write that column as file#1`);
  const selection = new Selection(paths, flags);
  const columns = names.map((name) => selection.probe("-c", name));
  const order = sort === undefined ? undefined : (columns[names.indexOf(sort)] ?? selection.probe("--sort", sort));
  const printer = rowPrinter(csv ? "csv" : json ? "json" : "columns", names, selection.settings.options.limits);
  const cellOf = (probe: Probe, file: BoundFile, input: Input): unknown => {
    const values = probe.placesIn(file, input).map((place) => place.value);
    return probe.finder.isPlural && values.length > 0 ? values : values[0];
  };
  const kept: { key: unknown; print(): void }[] = [];
  let rows = 0;
  return selection.ask(
    (file, input) => {
      const print = printer.row(
        input.name,
        columns.map((column) => cellOf(column, file, input)),
      );
      rows++;
      if (!order && !reverse) return print;
      kept.push({ key: order ? ordinalOf(cellOf(order, file, input)) : rows, print });
      return undefined;
    },
    () => {
      // A file without the value comes last, whichever way the others go.
      const [sorted, others] = [true, false].map((hasKey) => kept.filter(({ key }) => (key !== undefined) === hasKey));
      sorted?.sort((a, b) => (rankOf(a.key) - rankOf(b.key) || (compare(a.key, b.key) ?? 0)) * (reverse ? -1 : 1));
      for (const { print } of [sorted, others].flatMap((some) => some ?? [])) print();
      printer.end();
      return { listed: rows };
    },
  );
}
