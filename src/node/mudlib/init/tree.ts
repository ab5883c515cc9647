// The files of a mudlib that `init` looks at, by their paths from its root.
import fs from "node:fs";
import path from "node:path";
import { type Issue, SavefileError } from "../../../issues/error.js";
import { LATIN1 } from "../../../text/source/codec.js";
import { PROGRAM_ENDING } from "../../../tools/init/names.js";
import { type Skim, skim } from "../../../tools/init/skim.js";
import { onDisk, realPath } from "../../file-names.js";
import { ioError } from "../../system-errors.js";
import { filesBelow, isWithin, SAVEFILE_ENDING } from "../../walk.js";
import { isFile, readSource } from "../load-program.js";
import { isDirectory } from "../savefiles.js";

export const INNER_BACKUP_DIR = ".lpcsave-backups";
const START = 4096;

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
    const links: string[] = [];
    const prefix = path.join(root, path.sep);
    const add = (file: string): void =>
      progress("listing files", files.push(file.slice(prefix.length).replaceAll(path.sep, "/")));
    const rules = {
      onError: (directory: string, error: unknown) =>
        void problems.push(...ioError("read the directory", directory, error).issues),
      enters: (_directory: string, name: string) => name !== ".git" && name !== INNER_BACKUP_DIR,
      onOther: (file: string) => (isDirectory(file) ? void links.push(file) : add(file)),
    };
    // Savefiles and the driver's headers often lie elsewhere, behind a link. No directory is listed twice.
    const listed: string[] = [];
    links.push(root);
    for (const directory of links) {
      const real = realPath(directory);
      if (listed.some((other) => isWithin(other, real) || isWithin(real, other))) continue;
      listed.push(real);
      for (const file of filesBelow(directory, rules)) add(file);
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

  /** As `text`, but only the start, since a log may be huge. */
  start(file: string): string {
    const whole = path.resolve(this.root, file);
    const bytes = new Uint8Array(START);
    let descriptor: number | undefined;
    try {
      if (!isFile(whole)) return "";
      descriptor = fs.openSync(onDisk(whole), "r");
      return LATIN1.decode(bytes.subarray(0, fs.readSync(descriptor, bytes)));
    } catch {
      return "";
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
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
