import fs from "node:fs";
import { onDisk } from "../node/file-names.js";

/** Undefined where the path leads nowhere, for whatever reason. */
function stampOf(file: string): string | undefined {
  try {
    const entry = fs.statSync(onDisk(file), { throwIfNoEntry: false });
    return entry && `${entry.ino} ${entry.size} ${entry.mtimeMs} ${entry.ctimeMs}`;
  } catch {
    return undefined;
  }
}

/** Tells whether files have changed, come or gone. Asking works with any editor and on any file system. */
export class Stamps {
  private readonly stamps = new Map<string, string | undefined>();

  /** To be called before the file is read. */
  readonly note = (file: string): void => {
    if (!this.stamps.has(file)) this.stamps.set(file, stampOf(file));
  };

  get areStale(): boolean {
    for (const [file, stamp] of this.stamps) if (stampOf(file) !== stamp) return true;
    return false;
  }
}
