import { BoundFile, type CheckOptions } from "../edit/bound-file.js";
import { type Issue, SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import type { Savefile } from "../persist/savefile.js";
import { newTarget, UNKNOWN_PROGRAM } from "../savefile/form.js";
import { openSource, type ReadOptions, type Source } from "../savefile/open.js";
import { readLeniently } from "../savefile/read.js";
import { withoutPlace } from "../savefile/verdict.js";
import { joinBytes, UTF8 } from "../text/source/codec.js";
import { twinKeysIn } from "../text/source/kept-codes.js";
import { type Repaired, repairText, repairWhatCanBe } from "./repair/text-repairs.js";

export interface Salvaged {
  /** Every variable that still reads. */
  file: Savefile;
  /** An issue for each fault. Its `path` names the variable that was lost, where that can be told. */
  lost: Issue[];
}

/** A damaged first line is replaced by the usual header of the dialect. */
function openDespiteHeader(input: string | Uint8Array, options: ReadOptions): [string | Uint8Array, Source, Issue[]] {
  try {
    return [input, openSource(input, options), []];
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
      mended,
      openSource(mended, options),
      [{ ...issue, message: `the header is damaged, and was taken to be ${header}` }],
    ];
  }
}

/** A file of the variables that still read, once the damage that has only one reading is mended. */
export function salvage(input: string | Uint8Array, options: CheckOptions): Repaired & { lost: Issue[] } {
  const { file, repairs, lost } = readWhatRemains(input, options);
  const twins = twinKeysIn(file.reading.warnings);
  return { file, repairs, lost: lost.concat(repairs.length > 0 ? twins.map(withoutPlace) : twins) };
}

function readWhatRemains(input: string | Uint8Array, options: CheckOptions): Repaired & { lost: Issue[] } {
  const [opened, source, ofHeader] = openDespiteHeader(input, options);
  const reading = readLeniently(source);
  const { errors, variables } = reading;
  const whole = repairText(opened, options, source, errors.length === 0);
  if (whole) return { ...whole, lost: ofHeader };
  const partly = errors.length > 0 ? repairWhatCanBe(opened, options, source, variables.length) : undefined;
  // The first errors are kept, since their lines are those of the file as it is.
  if (partly) return { ...partly, lost: ofHeader.concat(errors.filter(({ path }) => partly.lost.has(path))) };
  return { file: new BoundFile(input, options, source, reading), repairs: [], lost: ofHeader.concat(errors) };
}

export function salvageSavefile(input: string | Uint8Array, options: ReadOptions = {}): Salvaged {
  return withinEngineLimits(() => {
    const { file, lost } = salvage(input, options);
    return { file: file.savefile, lost };
  });
}
