// From LPC names to files that are certain to lie under the store's root.
import fs from "node:fs";
import path from "node:path";
import { fail, leniently } from "../../issues/error.js";
import { abbreviate, quote } from "../../issues/quote.js";
import { entryAt, isThere, onDisk, realPath, spell } from "../file-names.js";
import { filesBelow, isWithin, SAVEFILE_ENDING, slashed } from "../walk.js";
import { faultOnWindows, isWindows } from "../windows.js";
import { syncDirectory } from "../write/atomic.js";
import { runBlocking } from "../write/steps.js";

const WORTH_A_LISTING = 200;
const PLAIN_NAME = /^[\w-]+(?:\/[\w-]+)*$/;
// In GBK, Big5 and Shift JIS the second byte of a character may be that of a backslash.
const FORBIDDEN = path.sep === "/" ? /[\0-\x1f]|(?<![\x80-\uffff])\\/ : /[\0-\x1f\\]/;

/** Where a name's `.o` and `.o.gz` stand or would stand, in a real directory. Either may be a symbolic link. */
export interface Entries {
  plain: string;
  packed: string;
}

/** Like a driver that compresses, the store prefers an `.o.gz` that exists. */
export function entryInUse({ plain, packed }: Entries): string {
  return isThere(packed) ? packed : plain;
}

function twinsOf(stem: string): Entries {
  return { plain: `${stem}.o`, packed: `${stem}.o.gz` };
}

function realPathIfThere(file: string): string | undefined {
  try {
    return realPath(file);
  } catch {
    return undefined;
  }
}

interface Listing {
  real: string;
  /** For each entry, whether it is a regular file. */
  isFile: Map<string, boolean>;
}

function listingOf(directory: string): Listing | undefined {
  try {
    const isFile = new Map<string, boolean>();
    for (const entry of fs.readdirSync(onDisk(directory), { withFileTypes: true }))
      isFile.set(entry.name, entry.isFile());
    return { real: realPath(directory), isFile };
  } catch {
    return undefined;
  }
}

function nearestExisting(file: string): string {
  return isThere(file) || file === path.dirname(file) ? file : nearestExisting(path.dirname(file));
}

export class StoreRoot {
  readonly path: string;

  constructor(
    directory: string,
    private readonly sync: boolean,
    private readonly droppedEndings: readonly string[],
  ) {
    this.makeDirectory(path.resolve(directory));
    this.path = realPath(directory);
  }

  /** The path of a name's `.o` as it is written, with no link followed. */
  spellingOf(name: string): string {
    return twinsOf(this.join(this.stemOf(name), name, false)).plain;
  }

  /** The real path of a name's savefile. */
  fileOf(name: string): string {
    const file = entryInUse(twinsOf(this.join(this.stemOf(name), name, false)));
    const real = realPathIfThere(file);
    return real ? this.within(real, name) : this.confine(file, name);
  }

  /**
   * Returns a faster `fileOf` for one call of `saveAll`. When many names lie in one directory, it lists that directory
   * once, instead of making two system calls for each name.
   */
  finder(): (name: string) => string {
    const directories = new Map<string, { count: number; listing?: Listing }>();
    return (name) => {
      const spelling = this.spellingOf(name);
      const split = spelling.lastIndexOf(path.sep);
      const [directory, entry] = [spelling.slice(0, split), spelling.slice(split + 1)];
      const known = directories.get(directory) ?? { count: 0 };
      directories.set(directory, known);
      if (++known.count === WORTH_A_LISTING) known.listing = listingOf(directory);
      const { listing } = known;
      const isPlain = listing?.isFile.get(entry) && !listing.isFile.has(`${entry}.gz`) && !entry.includes("\ufffd");
      return listing && isPlain ? this.within(listing.real + path.sep + entry, name) : this.fileOf(name);
    };
  }

  /** For work on the name itself, which does not follow a last symbolic link. */
  entriesOf(name: string): Entries {
    const stem = this.join(this.stemOf(name), name, false);
    const entries = twinsOf(path.join(this.confine(path.dirname(stem), name), path.basename(stem)));
    const entry = entryInUse(entries);
    if (entryAt(entry)?.isSymbolicLink()) {
      // A link whose target was removed can still be removed itself.
      const target =
        realPathIfThere(entry) ?? path.resolve(path.dirname(entry), spell(fs.readlinkSync(onDisk(entry), "buffer")));
      this.within(target, name);
    }
    return entries;
  }

  /** The names of the savefiles in and below a directory. */
  namesIn(directory: string): string[] {
    const onError = (_directory: string, error: unknown): never => {
      throw error;
    };
    const files = Array.from(filesBelow(this.directoryOf(directory), { onError }));
    return files.filter((file) => SAVEFILE_ENDING.test(file)).map((file) => this.nameOf(file));
  }

  directoryOf(name: string): string {
    return this.confine(this.join(name, name, true), name);
  }

  nameOf(file: string): string {
    const stem = slashed(this.path, file).replace(SAVEFILE_ENDING, "");
    // A stem whose ending would be dropped needs a second.
    return stem + stem.slice(this.stemOf(stem).length);
  }

  /** A new directory only survives a power cut once its parent is synced. */
  makeDirectory(directory: string): void {
    const existing = nearestExisting(directory);
    fs.mkdirSync(onDisk(directory), { recursive: true });
    for (let made = directory; this.sync && made !== existing; made = path.dirname(made))
      runBlocking(syncDirectory(path.dirname(made)));
  }

  private stemOf(name: string): string {
    const ending = this.droppedEndings.find((dropped) => name.endsWith(dropped));
    if (ending === undefined) return name;
    // Release 0.1.0 dropped only `.c`, and so wrote `aria.o.o`. Such a file keeps its name.
    const whole = ending === ".c" ? undefined : `${this.join(name, name, false)}.o`;
    return whole && (isThere(whole) || isThere(`${whole}.gz`)) ? name : name.slice(0, -ending.length);
  }

  private join(relative: string, name: string, isDirectory: boolean): string {
    if (PLAIN_NAME.test(name) && relative === name && !isWindows()) return `${this.path}/${name}`;
    // Stray bytes that make a character together are that character: one file has one spelling.
    const bytes = leniently(() => onDisk(relative)) ?? this.refuse(name, "it holds half of a surrogate pair");
    const parts = (typeof bytes === "string" ? bytes : spell(bytes)).split("/");
    if (parts.includes("..")) this.refuse(name, "it may not contain ..");
    if (FORBIDDEN.test(name)) this.refuse(name, "it may not contain a control character or a backslash");
    if (!isDirectory && /^\.?$/.test(parts.at(-1) as string)) this.refuse(name, "it names no file");
    if (isWindows()) {
      const fault = (isDirectory ? parts : parts.with(-1, `${parts.at(-1)}.o`)).map(faultOnWindows).find(Boolean);
      if (fault) this.refuse(name, fault);
    }
    return path.join(this.path, ...parts);
  }

  private confine(file: string, name: string): string {
    const existing = nearestExisting(file);
    if (!fs.existsSync(onDisk(existing))) this.refuse(name, "it leads through a symbolic link that points nowhere");
    return this.within(path.join(realPath(existing), file.slice(existing.length)), name);
  }

  private within(real: string, name: string): string {
    if (real.startsWith(this.path + path.sep) || isWithin(this.path, real)) return real;
    return this.refuse(name, "it leads outside the store's root by a symbolic link");
  }

  private refuse(name: string, reason: string): never {
    return fail("bad-name", `${quote(abbreviate(name, 100))} cannot name a savefile: ${reason}`);
  }
}
