import { readFast } from "../../dialects/read.js";
import { checkSource } from "../../persist/restore/dry-run.js";
import { Batch, unmatched } from "../batch.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";
import { printLine, say, stderrIsTerminal } from "../terminal.js";

/** We read a hand-edited file as we would a clean one, but the wizard who is watching needs to know that a driver may not. */
function adviseOnDriver({ name, source }: Input): void {
  const { style, format } = source.header;
  const isTyped =
    source.byteOrderMark ||
    (format === 3 && /[\u0080-\uffff]/.test(source.text) && source.encoding === "utf-8" && !source.stringCodec);
  if (style === "driver" && source.text && (isTyped || !readFast(source))) {
    say(`${name}: note: this is not as a driver writes it; before a driver reads it, run convert --to driver --write`);
  }
}

export function check(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const batch = new Batch(settings);
  const isWatched = stderrIsTerminal() && !flags.json;
  let untyped = 0;
  batch.run(batch.files(paths), (input) => {
    const program = settings.programFor(input);
    const verdict = checkSource(input.source, program, settings.options);
    if (!program) untyped++;
    if (isWatched && paths.includes(input.path)) adviseOnDriver(input);
    return verdict;
  });
  const status = batch.finish("checked");
  if (untyped > 0 && settings.project?.settings.programs && !flags.json)
    printLine(unmatched(untyped, "only the syntax was checked"));
  return status;
}
