import { leniently, SavefileError } from "../../issues/error.js";
import { repair } from "../../tools/repair/repair.js";
import { repairText } from "../../tools/repair/text-repairs.js";
import { Batch, unmatched } from "../batch.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";

const MENDABLE = "the damage has only one reading; `lpcsave repair FILE --write` mends it";

/** The verdict names `repair` for the slips that it finds. This does so for damage to the text. */
function adviseRepair(input: Input, reads: boolean): void {
  const isMendable = leniently(() => {
    const { bytes, options, source } = input;
    const isDamaged = reads ? source.text.includes("\\") && repairText(bytes, options, source, true) : true;
    return isDamaged && repair(bytes, options).repairs.length > 0;
  });
  if (isMendable) input.warn([{ code: "driver-mismatch", message: MENDABLE }]);
}

export function check(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const batch = new Batch(settings, paths);
  let untyped = 0;
  batch.run((input) => {
    try {
      const file = input.bind();
      if (!file.program) untyped++;
      adviseRepair(input, true);
      return input.check(file);
    } catch (error) {
      if (error instanceof SavefileError) adviseRepair(input, false);
      throw error;
    }
  });
  const status = batch.finish("checked");
  if (untyped > 0 && settings.project?.settings.programs) batch.tell(unmatched(untyped, "only the syntax was checked"));
  return status;
}
