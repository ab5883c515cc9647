import { BoundFile, type CheckOptions } from "../edit/bound-file.js";
import { type Issue, SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import type { Savefile } from "../persist/savefile.js";
import { newTarget, UNKNOWN_PROGRAM } from "../savefile/form.js";
import { openSource, type ReadOptions, type Source } from "../savefile/open.js";
import { readLeniently } from "../savefile/read.js";
import { joinBytes, UTF8 } from "../text/source/codec.js";

export interface Salvaged {
  /** Every variable that still reads. */
  file: Savefile;
  /** An issue for each fault. Its `path` names the variable that was lost, where that can be told. */
  lost: Issue[];
}

/** A damaged first line is replaced by the usual header of the dialect. */
function openDespiteHeader(input: string | Uint8Array, options: ReadOptions): [Source, Issue[]] {
  try {
    return [openSource(input, options), []];
  } catch (error) {
    const issue = error instanceof SavefileError ? error.issues[0] : undefined;
    // A format from the future is not damage: its values may mean something else.
    if (issue?.code !== "bad-header" || issue.line !== 1) throw error;
    const header = newTarget({ dialect: options.dialect }, UNKNOWN_PROGRAM).header ?? "";
    const end = typeof input === "string" ? input.indexOf("\n") : input.indexOf(10);
    if (end < 0) throw error;
    const mended =
      typeof input === "string" ? header + input.slice(end) : joinBytes([UTF8.encode(header), input.subarray(end)]);
    return [
      openSource(mended, options),
      [{ ...issue, message: `the header is damaged, and was taken to be ${header}` }],
    ];
  }
}

/** A file of the variables that still read. */
export function salvage(input: string | Uint8Array, options: CheckOptions): { file: BoundFile; lost: Issue[] } {
  const [source, lost] = openDespiteHeader(input, options);
  const reading = readLeniently(source);
  return { file: new BoundFile(input, options, source, reading), lost: lost.concat(reading.errors) };
}

export function salvageSavefile(input: string | Uint8Array, options: ReadOptions = {}): Salvaged {
  return withinEngineLimits(() => {
    const { file, lost } = salvage(input, options);
    return { file: file.savefile, lost };
  });
}
