// The disks of Windows and macOS find a file in any letter case, but patterns and LPC know it by one spelling.
import fs from "node:fs";
import path from "node:path";
import { cached } from "../tools/init/names.js";
import { folded, namesIn, onDisk } from "./file-names.js";
import { slashed } from "./walk.js";

/** A letter of ASCII is changed if there is one, since no disk of Windows takes `ß` for `SS`. */
function inOtherCase(name: string): string {
  return name.replace(/[a-z]/i.test(name) ? /[a-z]/i : /.+/s, (text) =>
    text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase(),
  );
}

/** Gives paths the letter case that they have on the disk. It follows no link, and remembers each directory. */
export class LetterCase {
  private readonly ignoresCase = new Map<string, boolean>();
  private readonly ofDirectory = cached((directory: string): string => this.of(directory));
  private readonly listingOf = cached((directory: string) => {
    const names = namesIn(directory);
    return { exact: new Set(names), byFolded: new Map(names.map((name) => [folded(name), name])) };
  });

  /** An absolute path. A part that does not exist stays as it was typed. */
  of(file: string): string {
    const whole = path.resolve(file);
    const parent = path.dirname(whole);
    if (parent === whole) return whole;
    const directory = this.ofDirectory(parent);
    const typed = path.basename(whole);
    const name = this.nameIn(directory, typed);
    return directory === parent && name === typed ? whole : path.join(directory, name);
  }

  /** The path from `root`, with slashes, as a pattern or LPC would have it. */
  from(root: string, file: string): string {
    return slashed(this.ofDirectory(path.resolve(root)), this.of(file));
  }

  private nameIn(directory: string, typed: string): string {
    const exists = (name: string): boolean => fs.existsSync(onDisk(path.join(directory, name)));
    // A directory may be large, so it is listed only if it finds a name in two cases.
    if (!this.ignoresCase.has(directory) && inOtherCase(typed) !== typed && exists(typed))
      this.ignoresCase.set(directory, exists(inOtherCase(typed)));
    if (!this.ignoresCase.get(directory)) return typed;
    const { exact, byFolded } = this.listingOf(directory);
    return exact.has(typed) || !exists(typed) ? typed : (byFolded.get(folded(typed)) ?? typed);
  }
}
