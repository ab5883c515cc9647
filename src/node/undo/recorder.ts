// Keeps the files that one run of a command replaces.
import fs from "node:fs";
import path from "node:path";
import { onDisk, realPath } from "../file-names.js";
import { errorCode, withIoErrors } from "../system-errors.js";
import { isWithin, slashed } from "../walk.js";
import { syncDirectory } from "../write/atomic.js";
import { freeName, preserve } from "../write/preserve.js";
import { runBlocking } from "../write/steps.js";
import { removeQuietly } from "../write/temporary.js";
import { digestOf, type Entry, type Heading, JOURNAL, JOURNAL_FORMAT, runNumbers } from "./journal.js";

/** The old files may have been guarded by their directories' modes alone. */
const PRIVATE = 0o700;

/** Makes a directory and those above it, so that they outlast a power cut. */
function makeDirectory(directory: string): void {
  if (fs.existsSync(onDisk(directory))) return;
  makeDirectory(path.dirname(directory));
  fs.mkdirSync(onDisk(directory), { recursive: true });
  runBlocking(syncDirectory(path.dirname(directory)));
}

/** Nothing is made on disk until there is a file to keep. */
export class Recorder {
  number: number | undefined;
  private readonly root: string;
  private isLineOpen = false;

  constructor(
    readonly directory: string,
    private readonly about: Pick<Heading, "command" | "root" | "undoes">,
  ) {
    this.root = realPath(about.root);
  }

  /** Gives the backup's name. */
  keep(file: string, stored: Uint8Array, next: Uint8Array): string {
    return withIoErrors(`keep its backup in ${this.directory}`, file, () => {
      const folder = this.number === undefined ? this.begin() : path.join(this.directory, `${this.number}`);
      const [real, { root }] = [realPath(file), this];
      const place = isWithin(root, real) ? path.relative(root, real) : path.basename(real);
      makeDirectory(path.dirname(path.join(folder, place)));
      // With this ending neither a driver nor a walk takes it for a savefile.
      const backup = freeName(path.join(folder, place), ".bak");
      preserve(real, backup);
      try {
        runBlocking(syncDirectory(path.dirname(backup)));
        const [before, after] = [digestOf(stored), digestOf(next)];
        this.append(folder, { file: slashed(root, real), backup: slashed(folder, backup), before, after });
      } catch (error) {
        removeQuietly(backup);
        throw error;
      }
      return backup;
    });
  }

  private begin(): string {
    makeDirectory(this.directory);
    for (let number = (runNumbers(this.directory)[0] ?? 0) + 1; ; number++) {
      const folder = path.join(this.directory, `${number}`);
      try {
        fs.mkdirSync(onDisk(folder), PRIVATE);
      } catch (error) {
        // Another run has just taken the number.
        if (errorCode(error) === "EEXIST") continue;
        throw error;
      }
      const root = slashed(realPath(this.directory), this.root) || ".";
      this.isLineOpen = false;
      this.append(folder, { format: JOURNAL_FORMAT, time: new Date().toISOString(), ...this.about, root });
      for (const directory of [folder, this.directory]) runBlocking(syncDirectory(directory));
      this.number = number;
      return folder;
    }
  }

  private append(folder: string, record: Heading | Entry): void {
    // What a full disk left of one line must not spoil the next.
    const line = `${this.isLineOpen ? "\n" : ""}${JSON.stringify(record)}\n`;
    this.isLineOpen = true;
    fs.appendFileSync(onDisk(path.join(folder, JOURNAL)), line, { flush: true });
    this.isLineOpen = false;
  }
}
