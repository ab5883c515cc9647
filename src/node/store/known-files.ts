// The files that a store has had to do with, and which of them each name last led to.
import type { Failures } from "./failures.js";
import { GuardedFile } from "./guarded-file.js";
import type { Settings } from "./options.js";

/** A `spelling` is the path of a name's `.o` as it is written, whatever stands on the disk. */
export class KnownFiles {
  private readonly byPath = new Map<string, GuardedFile>();
  /** By spelling, where the two differ. */
  private readonly lastPaths = new Map<string, string>();

  constructor(
    private readonly settings: Settings,
    private readonly failures: Failures,
    private readonly onSeen: (file: GuardedFile) => void,
  ) {}

  at(real: string): GuardedFile {
    let file = this.byPath.get(real);
    if (!file) {
      file = new GuardedFile(real, this.settings, this.onSeen);
      this.byPath.set(real, file);
    }
    return file;
  }

  lastPathOf(spelling: string): string {
    return this.lastPaths.get(spelling) ?? spelling;
  }

  /** After `gunzip`, or an editor that replaces a link, a name leads to another file. Its protection goes along. */
  follow(spelling: string, real: string): string {
    const last = this.lastPathOf(spelling);
    if (last === real) return real;
    const previous = this.byPath.get(last);
    if (previous) this.at(real).inherit(previous);
    // A link's target has a name of its own, which keeps its failure.
    if (last.startsWith(spelling) && this.failures.warningFor(last)) this.failures.move(last, real);
    this.lastPaths.set(spelling, real);
    return real;
  }

  /** The store itself has renamed `old` to `next`, which is spelt `spelling`. */
  rename(old: string, next: string, spelling: string, name: string): void {
    this.at(next).name = name;
    this.at(next).takeOver(this.at(old));
    this.failures.move(old, next);
    this.lastPaths.set(spelling, next);
  }
}
