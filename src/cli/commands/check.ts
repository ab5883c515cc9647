import { Batch, unmatched } from "../batch.js";
import { type Flags, Settings } from "../settings.js";

export function check(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const batch = new Batch(settings, paths);
  let untyped = 0;
  batch.run((input) => {
    const file = input.bind();
    if (!file.program) untyped++;
    return input.check(file);
  });
  const status = batch.finish("checked");
  if (untyped > 0 && settings.project?.settings.programs) batch.tell(unmatched(untyped, "only the syntax was checked"));
  return status;
}
