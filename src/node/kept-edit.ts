// An edit under way, or one that did not reach its savefile. Each has a directory that only its user can enter:
//
//   TMPDIR/lpcsave-edit-XXXXXX/aria.o.lpcsave   the text
//                              original         the text before the edit
//                              record.json      an EditRecord
//
// The directory's name cannot be foreseen, so nobody can lay a trap there, and no edit overwrites another.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { sameBytes } from "../text/source/codec.js";
import { entryAt, onDisk, realPath } from "./file-names.js";
import { errorCode, withIoErrors } from "./system-errors.js";
import { removeAll } from "./write/temporary.js";

const [PREFIX, ENDING, ORIGINAL, RECORD] = ["lpcsave-edit-", ".lpcsave", "original", "record.json"];
const LONGEST_NAME = 200;
const BACKUP = /\.lpcsave(?:~|\.bak|\.orig|\.un~|\.~\d+~)$/;

export interface EditRecord {
  /** An absolute path. */
  savefile: string;
  /** The working directory of the command. */
  workingDirectory: string;
  /** The command's flags that chose the program and the reading, under their names in `Flags`. */
  flags: Record<string, unknown>;
}

/** Undefined where the system fails, since others come and go in the temporary directory. */
function quietly<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (errorCode(error) || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function isPrivate(directory: string): boolean {
  const entry = entryAt(directory);
  if (!entry?.isDirectory()) return false;
  return !process.getuid || (entry.uid === process.getuid() && (entry.mode & 0o022) === 0);
}

export class KeptEdit {
  /** The file that the editor gets. */
  readonly textPath: string;

  private constructor(
    private readonly directory: string,
    readonly record: EditRecord,
  ) {
    const name = path
      .basename(record.savefile)
      .replace(/\.gz$/, "")
      .replace(/\p{Cs}/gu, "_");
    this.textPath = path.join(directory, (Buffer.byteLength(name) > LONGEST_NAME ? "savefile.o" : name) + ENDING);
  }

  static create(savefile: string, flags: EditRecord["flags"], original: Uint8Array, text = original): KeptEdit {
    return withIoErrors("keep the edit in", os.tmpdir(), () => {
      const record = { savefile: path.resolve(savefile), workingDirectory: process.cwd(), flags };
      const kept = new KeptEdit(fs.mkdtempSync(path.resolve(os.tmpdir(), PREFIX)), record);
      const write = (file: string, content: string | Uint8Array): void =>
        fs.writeFileSync(onDisk(file), content, { mode: 0o600 });
      write(kept.textPath, text);
      write(kept.at(ORIGINAL), original);
      write(kept.at(RECORD), `${JSON.stringify(record, undefined, 2)}\n`);
      return kept;
    });
  }

  /** The edit in a directory, such as that of a `.lpcsave` file. Another user's is none. */
  static in(directory: string): KeptEdit | undefined {
    return quietly(() => {
      if (!isPrivate(directory)) return undefined;
      const record = JSON.parse(fs.readFileSync(onDisk(path.join(directory, RECORD)), "utf8"));
      return typeof record?.savefile === "string" ? new KeptEdit(directory, record) : undefined;
    });
  }

  /** The edit whose text this file is. */
  static withText(file: string): KeptEdit | undefined {
    const kept = file.endsWith(ENDING) ? KeptEdit.in(path.dirname(file)) : undefined;
    return kept?.textPath === file ? kept : undefined;
  }

  /** The edits of a savefile, by whatever name. The one that was typed in last comes first. */
  static of(savefile: string): KeptEdit[] {
    const identity = (file: string): string => quietly(() => realPath(file)) ?? path.resolve(file);
    const wanted = identity(savefile);
    const timeOf = ({ textPath }: KeptEdit): number => entryAt(textPath)?.mtimeMs ?? 0;
    return (quietly(() => fs.readdirSync(onDisk(os.tmpdir()))) ?? [])
      .filter((name) => name.startsWith(PREFIX))
      .flatMap((name) => KeptEdit.in(path.resolve(os.tmpdir(), name)) ?? [])
      .filter((kept) => identity(kept.record.savefile) === wanted && entryAt(kept.textPath))
      .sort((a, b) => timeOf(b) - timeOf(a));
  }

  get original(): Uint8Array {
    return withIoErrors("read the file", this.at(ORIGINAL), () => fs.readFileSync(onDisk(this.at(ORIGINAL))));
  }

  get hasChanges(): boolean {
    return !quietly(() => sameBytes(fs.readFileSync(onDisk(this.textPath)), this.original));
  }

  get holdsWork(): boolean {
    return this.hasChanges || this.editorsFiles().length > 0;
  }

  /** An editor that is killed leaves what was typed in a file of its own. A mere backup of the text does not count. */
  editorsFiles(): string[] {
    const ours = [this.textPath, this.at(ORIGINAL), this.at(RECORD)];
    return (quietly(() => fs.readdirSync(onDisk(this.directory))) ?? [])
      .map((name) => this.at(name))
      .filter((file) => !ours.includes(file) && !BACKUP.test(file));
  }

  /** The text stays, but cannot be resumed. */
  retire(): void {
    for (const name of [RECORD, ORIGINAL]) removeAll(this.at(name));
  }

  remove(): void {
    removeAll(this.directory);
  }

  private at(name: string): string {
    return path.join(this.directory, name);
  }
}
