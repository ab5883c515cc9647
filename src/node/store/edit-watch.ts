// Tells the driver when someone else has changed a file that its store has restored or saved.
import fs from "node:fs";
import path from "node:path";
import { onDisk, spell } from "../file-names.js";
import { hasCode, ioError } from "../system-errors.js";
import type { Failures } from "./failures.js";
import type { GuardedFile } from "./guarded-file.js";

/** In milliseconds. An editor that writes in place needs a moment before its file is whole. */
const QUIET = 50;

interface Watched {
  file: GuardedFile;
  timer?: NodeJS.Timeout;
  /** The edit that the driver was last told of. */
  told?: string;
}

/** It watches directories, since most writers replace a file by another. */
export class EditWatch {
  private readonly watchers = new Map<string, fs.FSWatcher | "failed">();
  /** By directory, and then by name. */
  private readonly files = new Map<string, Map<string, Watched>>();
  private isClosed = false;

  constructor(private readonly failures: Failures) {}

  add(file: GuardedFile): void {
    if (this.isClosed) return;
    const [directory, name] = [path.dirname(file.path), path.basename(file.path)];
    const files = this.files.get(directory) ?? new Map<string, Watched>();
    const watched = files.get(name) ?? { file };
    watched.told = undefined;
    this.files.set(directory, files.set(name, watched));
    if (!this.watchers.has(directory)) this.watch(directory);
  }

  close(): void {
    this.isClosed = true;
    for (const directory of [...this.watchers.keys()]) this.unwatch(directory);
    for (const files of this.files.values()) for (const { timer } of files.values()) clearTimeout(timer);
  }

  private watch(directory: string): void {
    const onEvent = (_event: string, bytes: Buffer | null): void => {
      const name = bytes && spell(bytes);
      const watched = name && this.files.get(directory)?.get(name);
      if (watched) this.lookSoon(watched);
      // A directory that was moved or removed is named in its own last event.
      else if (!name || name === path.basename(directory)) renew();
    };
    const renew = (): void => {
      this.unwatch(directory);
      if (!this.isClosed) this.watch(directory);
    };
    try {
      const watcher = fs.watch(onDisk(directory), { persistent: false, encoding: "buffer" }, onEvent);
      this.watchers.set(
        directory,
        watcher.on("error", () => this.unwatch(directory)),
      );
    } catch (error) {
      // The first save into a directory that is not there yet comes back here.
      if (hasCode(error, ["ENOENT", "ENOTDIR"])) return;
      this.watchers.set(directory, "failed");
      this.failures.cannotWatch(ioError("watch the directory for onEdit", directory, error));
    }
    for (const watched of this.files.get(directory)?.values() ?? []) this.lookSoon(watched);
  }

  private unwatch(directory: string): void {
    const watcher = this.watchers.get(directory);
    if (watcher !== "failed") watcher?.close();
    this.watchers.delete(directory);
  }

  private lookSoon(watched: Watched): void {
    clearTimeout(watched.timer);
    watched.timer = setTimeout(() => this.look(watched), QUIET).unref();
  }

  private look(watched: Watched): void {
    const { file, told } = watched;
    try {
      watched.told = file.edition();
    } catch {
      // A file that cannot be read has nothing to merge, and the next save keeps it aside.
      return;
    }
    if (watched.told && watched.told !== told && file.name !== undefined) this.failures.tellOfEdit(file.name);
  }
}
