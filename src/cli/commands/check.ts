import { checkFile } from "../../tools/check.js";
import { Batch, unmatched } from "../batch.js";
import { type Flags, Settings } from "../settings.js";

export function check(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const batch = new Batch(settings, paths);
  let untyped = 0;
  batch.run((input) => {
    const program = settings.programFor(input);
    const { errors, warnings } = checkFile(input.source, program, settings.options);
    if (!program) untyped++;
    return { errors, warnings: warnings.concat(input.gzipMismatches()) };
  });
  const status = batch.finish("checked");
  if (untyped > 0 && settings.project?.settings.programs) batch.tell(unmatched(untyped, "only the syntax was checked"));
  return status;
}
