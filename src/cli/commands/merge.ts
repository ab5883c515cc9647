import type { BoundFile } from "../../edit/bound-file.js";
import { fail, type Issue, SavefileError } from "../../issues/error.js";
import { gzip } from "../../node/read-file.js";
import { rewriteFile } from "../../node/rewrite.js";
import { sameBytes } from "../../text/source/codec.js";
import { isGzip } from "../../text/source/decode.js";
import { mergeFiles } from "../../tools/merge/files.js";
import { Input } from "../input.js";
import { changeFile } from "../run.js";
import { type Flags, Settings } from "../settings.js";
import { printSavefile, say } from "../terminal.js";

interface MergeFlags extends Flags {
  ours?: boolean;
  theirs?: boolean;
  /** The file that git's three temporary ones are versions of. */
  git?: string;
}

export function conflictAt(path: string, message: string): Issue {
  return { code: "loss", path, message: `${path || "the value"} ${message}` };
}

export function merge(base: string, ours: string, theirs: string, flags: MergeFlags): number | Promise<number> {
  const names = [ours, theirs, base];
  if (names.filter((name) => name === "-").length > 1)
    fail("bad-option", "only one of the files can be standard input");
  if (flags.write && ours === "-") fail("bad-option", "standard input cannot be written back to");
  // All three are versions of one file, so they are read as the first that lies in a mudlib.
  const home = flags.git ?? names.find((name) => name !== "-" && new Settings(flags, name).project) ?? ours;
  const settings = new Settings(flags, home);
  const inputOf = (file: string, side: string): Input =>
    new Input(file, settings, home, flags.git && `${flags.git} (${side})`);
  const input = inputOf(ours, "ours");
  const prefer = flags.ours ? "ours" : flags.theirs ? "theirs" : undefined;

  const merged = (): Uint8Array => {
    const program = input.program();
    const open = (version: Input): BoundFile => {
      const file = version.reporting(() => version.bind({ program }));
      version.warn(file.reading.warnings);
      return file;
    };
    const { bytes, conflicts, warnings } = mergeFiles(
      [open(inputOf(base, "base")), open(input), open(inputOf(theirs, "theirs"))],
      { prefer, acceptLoss: flags.acceptLoss },
    );
    const outcome = prefer ? `${prefer} is taken` : "--ours or --theirs decides";
    const issues = conflicts.map((path) => conflictAt(path, `was changed on both sides; ${outcome}`));
    if (!bytes) throw new SavefileError(issues);
    input.warn([...issues, ...warnings]);
    return bytes;
  };

  if (flags.write) {
    return changeFile(settings, input, (run) => {
      const bytes = merged();
      if (sameBytes(bytes, input.bytes)) say(`${input.name}: unchanged`);
      else say(`${input.name}: merged; the old file is ${run.replace(input, bytes)}`);
      return 0;
    });
  }
  input.reporting(() => {
    const bytes = merged();
    if (flags.git === undefined) printSavefile(bytes);
    // Git has every version, so its temporary file needs no backup and no run.
    else if (!sameBytes(bytes, input.bytes))
      input.warn(rewriteFile(ours, input.stored, isGzip(input.stored) ? gzip(bytes) : bytes).warnings);
  });
  return 0;
}
