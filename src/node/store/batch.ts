// One call of `saveAll`: its names, and what the host is told of each.
import { fail, type SavefileError } from "../../issues/error.js";
import { quote } from "../../issues/quote.js";
import type { Commit } from "./commit.js";
import type { Attempt, Failures } from "./failures.js";
import type { SavedAll, SaveEntry } from "./options.js";
import type { Save } from "./snapshot.js";
import type { Write } from "./write-queue.js";

function isEntry(entry: SaveEntry | undefined): entry is SaveEntry {
  return typeof entry?.name === "string";
}

export class Batch {
  private readonly entries: readonly (SaveEntry | undefined)[];
  private readonly attempts: Attempt[];
  private saves: Save[] = [];
  private commit: Commit | undefined;

  constructor(
    entries: readonly SaveEntry[],
    private readonly failures: Failures,
    private readonly saveOf: (attempt: Attempt, entry: SaveEntry) => Save,
    private readonly commitOf: (saves: Save[]) => Commit,
  ) {
    // A malformed call fails as any other does, under the empty name, since nobody may be waiting for it.
    this.entries = Array.isArray(entries) ? [...entries] : [undefined];
    this.attempts = this.entries.map((entry) => failures.begin(isEntry(entry) ? entry.name : ""));
  }

  /** Takes every snapshot. Gives the files, and the write that replaces them. */
  prepare(): [files: string[], write: Write] {
    const names = new Map<string, string>();
    const errors: unknown[] = [];
    // Each name is looked up even after an error, so that the failure is noted for its file.
    for (const [index, attempt] of this.attempts.entries()) {
      try {
        const entry = this.entries[index];
        if (!isEntry(entry)) fail("bad-option", "saveAll takes an array of { name, program, state }");
        this.saves.push(this.saveOf(attempt, entry));
        const twin = names.get(attempt.key);
        if (twin !== undefined)
          fail("bad-name", `saveAll has ${quote(twin)} and ${quote(attempt.name)}, which are one file`);
        names.set(attempt.key, attempt.name);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
    const commit = this.commitOf(this.saves);
    this.commit = commit;
    return [[...names.keys()], (turn) => commit.write(turn)];
  }

  get result(): SavedAll {
    const { written, unchanged } = this.outcome();
    return { written: written.map(({ name }) => name), unchanged: unchanged.map(({ name }) => name) };
  }

  /** A file that was found to hold its state has not failed. Gives the error back. */
  fail(error: SavefileError, isThrown = false): SavefileError {
    for (const attempt of this.outcome().written) this.failures.fail(attempt, error, isThrown);
    return error;
  }

  private outcome(): Record<keyof SavedAll, Attempt[]> {
    const changed = this.commit?.changed && new Set(this.commit.changed.map(({ path }) => path));
    const isWritten = ({ key }: Attempt): boolean => changed?.has(key) ?? true;
    return {
      written: this.attempts.filter(isWritten),
      unchanged: this.attempts.filter((attempt) => !isWritten(attempt)),
    };
  }
}
