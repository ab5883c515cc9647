import { checkSource } from "../../persist/check.js";
import { Batch } from "../batch.js";
import { type Flags, Settings } from "../settings.js";

export function check(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const batch = new Batch(settings);
  batch.run(batch.files(paths), (input) => checkSource(input.source, settings.programFor(input), settings.options));
  return batch.finish("checked");
}
