import { finderFor, type PathValue, placeAt, valuesAt } from "../../edit/paths.js";
import { formatValue, valueToJson } from "../../persist/savefile.js";
import { printJson } from "../../text/json/encode.js";
import { isOneFile } from "../batch.js";
import { asUsage, Selection } from "../selection.js";
import { type Flags, Settings } from "../settings.js";
import { outputIsClosed, print, printRaw, say } from "../terminal.js";
import { printValue } from "../values.js";

type GetFlags = Flags & { raw?: boolean };

export function get(files: string[], path: string, flags: GetFlags): number {
  if (!isOneFile(files) || flags.where) return getFromEach(files, path, flags);
  const finder = asUsage("the path", path, finderFor);
  const input = new Settings(flags, files[0]).input(files[0]);
  const { options } = input;
  if (flags.quiet) input.heldWarnings = [];
  return input.reporting(() => {
    const file = input.bind({ program: input.programIfItLoads() });
    input.warn(file.reading.warnings);
    if (finder.isPlural) {
      const found = valuesAt(finder.find(file));
      for (const one of found)
        printValue({ ...one, file: flags.json ? input.name : undefined }, { ...flags, ...options });
      if (found.length === 0) say(`${input.name}: nothing matches ${path}`);
      return found.length > 0 ? 0 : 1;
    }
    const [{ value }] = valuesAt([placeAt(file, path)]) as [PathValue];
    if (flags.json) print(`${printJson(valueToJson(value, options.limits))}\n`);
    else if (flags.raw && typeof value === "string") printRaw(`${value}\n`);
    else print(`${formatValue(value, options)}\n`);
    return 0;
  });
}

function getFromEach(files: string[], path: string, flags: GetFlags): number {
  const selection = new Selection(files, flags);
  const probe = selection.probe("the path", path);
  const display = { ...flags, limits: selection.settings.options.limits };
  const counts = { "with the path": 0, "without it": 0 };
  const status = selection.ask(
    (file, input) => {
      const found = valuesAt(probe.placesIn(file, input));
      counts[found.length > 0 ? "with the path" : "without it"]++;
      if (found.length === 0) return undefined;
      return () => {
        for (const { path, value } of found)
          printValue({ file: input.name, path: probe.finder.isPlural ? path : undefined, value }, display);
      };
    },
    () => counts,
  );
  if (probe.isFound && probe.lack && !outputIsClosed()) say(probe.lack);
  return probe.isFound ? status : 1;
}
