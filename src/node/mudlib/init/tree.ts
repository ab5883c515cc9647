// The files of a mudlib that `init` looks at, by their paths from its root.
import path from "node:path";
import { type Issue, SavefileError } from "../../../issues/error.js";
import { LATIN1 } from "../../../text/source/codec.js";
import { PROGRAM_ENDING } from "../../../tools/init/names.js";
import { type Skim, skim } from "../../../tools/init/skim.js";
import { ioError } from "../../system-errors.js";
import { filesBelow, SAVEFILE_ENDING } from "../../walk.js";
import { readSource } from "../load-program.js";

/** Told often. The total is unknown while the tree is listed. */
export type Progress = (activity: string, done: number, total?: number) => void;

export class Tree {
  readonly savefiles: string[];
  readonly programs: string[];
  /** Programs and headers. */
  readonly sources: string[];

  private constructor(
    readonly root: string,
    readonly files: readonly string[],
    private readonly progress: Progress,
    /** What could not be read. */
    readonly problems: Issue[],
  ) {
    this.savefiles = files.filter((file) => SAVEFILE_ENDING.test(file));
    this.programs = files.filter((file) => PROGRAM_ENDING.test(file));
    this.sources = this.programs.concat(files.filter((file) => file.endsWith(".h")));
  }

  static list(root: string, progress: Progress): Tree {
    const problems: Issue[] = [];
    const files: string[] = [];
    const rules = {
      onError: (directory: string, error: unknown) =>
        void problems.push(...ioError("read the directory", directory, error).issues),
      enters: (_directory: string, name: string) => name !== ".git",
    };
    const prefix = path.join(root, path.sep);
    for (const file of filesBelow(root, rules)) {
      progress("listing files", files.push(file.slice(prefix.length).replaceAll(path.sep, "/")));
    }
    return new Tree(root, files.sort(), progress, problems);
  }

  below(directory: string): Tree {
    if (directory === "") return this;
    const inside = this.files.filter((file) => file.startsWith(`${directory}/`));
    const files = inside.map((file) => file.slice(directory.length + 1));
    return new Tree(path.join(this.root, directory), files, this.progress, this.problems);
  }

  /** Undefined for what is no file, or cannot be read. */
  bytes(file: string): Uint8Array | undefined {
    try {
      return readSource(path.resolve(this.root, file));
    } catch (error) {
      if (error instanceof SavefileError) return undefined;
      throw error;
    }
  }

  /** One character for each byte. */
  text(file: string): string {
    return LATIN1.decode(this.bytes(file) ?? new Uint8Array());
  }

  each<T, R>(activity: string, items: readonly T[], work: (item: T) => R): R[] {
    return items.map((item, done) => {
      this.progress(activity, done, items.length);
      return work(item);
    });
  }

  skim(files: readonly string[]): Map<string, Skim> {
    return new Map(this.each("reading source", files, (file) => [file, skim(this.text(file))]));
  }
}
