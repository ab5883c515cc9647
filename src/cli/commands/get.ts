import { valueAt } from "../../edit/paths.js";
import { SavefileError } from "../../issues/error.js";
import { showInvisible } from "../../issues/quote.js";
import { formatValue, valueToJson } from "../../persist/savefile.js";
import { parsePath } from "../../text/grammar/parse.js";
import { printJson } from "../../text/json/encode.js";
import { Batch, isOneFile } from "../batch.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";
import { print } from "../terminal.js";

function valueIn(input: Input, path: string): unknown {
  const file = input.bind({ program: input.programIfItLoads() });
  input.warn(file.reading.warnings);
  return valueAt(file, path);
}

export function get(files: string[], path: string, flags: Flags): number {
  const settings = new Settings(flags, files[0]);
  if (!isOneFile(files)) return getFromEach(files, path, settings);
  const input = settings.input(files[0]);
  const { options } = settings;
  if (flags.quiet) input.heldWarnings = [];
  input.reporting(() => {
    const value = valueIn(input, path);
    print(`${flags.json ? printJson(valueToJson(value, options.limits)) : formatValue(value, options)}\n`);
  });
  return 0;
}

function getFromEach(files: string[], path: string, settings: Settings): number {
  // A slip in the path is told once, and not for each file.
  parsePath(path);
  const { flags } = settings;
  const { limits } = settings.options;
  const batch = new Batch(settings, files, true);
  let [found, lacking] = [0, 0];
  let firstLack: string | undefined;
  batch.run((input) => {
    settings.refuseOtherProject(input);
    try {
      const value = valueIn(input, path);
      const line = flags.json
        ? printJson({ file: input.name, value: valueToJson(value, limits) }, 0)
        : `${showInvisible(input.name)}: ${formatValue(value, { oneLine: true, limits })}`;
      found++;
      batch.clearProgress();
      if (!flags.quiet) print(`${line}\n`);
    } catch (error) {
      if (!(error instanceof SavefileError) || error.issues[0]?.code !== "bad-path") throw error;
      lacking++;
      firstLack ??= `In ${input.name}, ${error.issues[0].message}`;
    }
    return {};
  });
  const status = batch.finish("read", { "with the path": found, "without it": lacking });
  if (firstLack) batch.tell(firstLack);
  return found === 0 ? 1 : status;
}
