// The runs in a backup directory, and what can be put back from them.
import fs from "node:fs";
import path from "node:path";
import { fail, leniently } from "../../issues/error.js";
import { isThere, onDisk, realPath } from "../file-names.js";
import { withIoErrors } from "../system-errors.js";
import { isWithin, slashed } from "../walk.js";
import { digestOf, type Entry, type Run, readRun, runNumbers } from "./journal.js";

export class History {
  private readonly mudlib: string | undefined;
  private readable: Run[] | undefined;

  /** Copies of a mudlib may share a backup directory, so `mudlib` says whose runs are meant. */
  constructor(
    readonly directory: string,
    mudlib: string | undefined,
  ) {
    this.mudlib = mudlib && realPath(mudlib);
  }

  get numbers(): number[] {
    return runNumbers(this.directory);
  }

  run(number: number): Run | undefined {
    const run = readRun(this.directory, number);
    // A mudlib that was moved away from its backups is this one. The checksums tell if it is not.
    return run && !isThere(run.root) ? { ...run, root: this.mudlib ?? realPath(".") } : run;
  }

  /** Undefined also for another mudlib's run. */
  ownRun(number: number): Run | undefined {
    const [run, { mudlib }] = [this.run(number), this];
    return run && (!mudlib || isWithin(mudlib, run.root) || isWithin(run.root, mudlib)) ? run : undefined;
  }

  last(): Run | undefined {
    for (const number of this.numbers) {
      const run = this.ownRun(number);
      if (run) return run;
    }
    return undefined;
  }

  /** What the file was before the last run of this kind that changed it, and that was not undone. */
  backupOf(file: string, isOfKind: (run: Run) => boolean): string | undefined {
    this.readable ??= this.numbers.flatMap((number) => leniently(() => this.run(number)) ?? []);
    const real = realPath(file);
    const undone = new Set<number>();
    for (const run of this.readable) {
      const entry = run.entries.get(slashed(run.root, real));
      if (!entry || undone.has(run.number)) continue;
      if (run.undoes !== undefined) undone.add(run.undoes);
      else if (isOfKind(run)) return path.join(run.folder, entry.backup);
    }
    return undefined;
  }
}

/** What a file held before a run. Undefined if it holds that now. Throws if it has changed since. */
export function contentBefore(run: Run, entry: Entry, read: () => Uint8Array): Uint8Array | undefined {
  const backup = path.relative(".", path.join(run.folder, entry.backup));
  if (!isThere(path.resolve(run.root, entry.file)))
    fail("io", `the file is gone, so it is not put back; the old one is ${backup}`);
  const digest = digestOf(read());
  if (digest === entry.before) return undefined;
  if (digest !== entry.after)
    fail("io", `the file has changed since, so it is left as it is; the old one is ${backup}`);
  const content = withIoErrors("read the backup", backup, () => fs.readFileSync(onDisk(backup)));
  if (digestOf(content) !== entry.before) fail("io", `its backup is not as it was kept: ${backup}`);
  return content;
}
