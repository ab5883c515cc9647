import { asForeign, repair as repairSavefile } from "../../tools/repair/repair.js";
import { Batch, type Rewrite } from "../batch.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";

const LEFT_ALONE =
  "What has no one way to be mended is left alone. `lpcsave salvage FILE` prints the variables that still read.";

export function repair(paths: string[], flags: Flags): Promise<number> {
  const settings = new Settings(flags, paths[0]);
  const batch = new Batch(settings, paths);
  const job = (input: Input): Rewrite => {
    settings.refuseOtherProject(input);
    const foreign = asForeign(input.bytes, input.source);
    if (foreign) return { isSkipped: true, warnings: [foreign] };
    const { file, repairs, warnings } = repairSavefile(input.bytes, input.options);
    return { bytes: file.bytes, warnings, lines: repairs, details: { repairs } };
  };
  const remark = (): string | undefined => (batch.summary.failed > 0 ? LEFT_ALONE : undefined);
  return batch.rewrite("repaired", job, { remark, listsAll: true });
}
