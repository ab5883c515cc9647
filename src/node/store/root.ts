// From LPC names to files that are certain to lie under the store's root.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { abbreviate, quote } from "../../issues/quote.js";
import { removeIfAbandoned, runBlocking, syncDirectory } from "../atomic.js";
import { filesBelow, isWithin, SAVEFILE_ENDING, slashed } from "../walk.js";

const PLAIN_NAME = /^[\w-]+(?:\/[\w-]+)*$/;

function isThere(file: string): boolean {
  return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

function realPathIfThere(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return undefined;
  }
}

export class StoreRoot {
  readonly path: string;

  constructor(
    directory: string,
    private readonly sync: boolean,
    private readonly droppedEndings: readonly string[],
  ) {
    this.makeDirectory(path.resolve(directory));
    this.path = fs.realpathSync(directory);
    for (const file of filesBelow(this.path, { onError() {} })) if (file.endsWith(".tmp")) removeIfAbandoned(file);
  }

  /** The real path of a name's savefile. Like a driver that compresses, it prefers an `.o.gz` that exists. */
  fileOf(name: string): string {
    const plain = `${this.join(this.stemOf(name), name, false)}.o`;
    const file = isThere(`${plain}.gz`) ? `${plain}.gz` : plain;
    const real = realPathIfThere(file);
    return real ? this.within(real, name) : this.confine(file, name);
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
    const first = fs.mkdirSync(directory, { recursive: true });
    if (first === undefined || !this.sync) return;
    for (let made = directory; made.length >= first.length; made = path.dirname(made))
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
    if (PLAIN_NAME.test(name) && relative === name && path.sep === "/") return `${this.path}/${name}`;
    const parts = relative.split("/");
    if (parts.includes("..")) this.refuse(name, "it may not contain ..");
    if (/[\0-\x1f\\]/.test(name)) this.refuse(name, "it may not contain a control character or a backslash");
    if (!isDirectory && /^\.?$/.test(parts.at(-1) as string)) this.refuse(name, "it names no file");
    return path.join(this.path, ...parts);
  }

  private confine(file: string, name: string): string {
    let existing = file;
    while (!isThere(existing)) existing = path.dirname(existing);
    if (!fs.existsSync(existing)) this.refuse(name, "it leads through a symbolic link that points nowhere");
    return this.within(path.join(fs.realpathSync.native(existing), file.slice(existing.length)), name);
  }

  private within(real: string, name: string): string {
    if (real.startsWith(this.path + path.sep) || isWithin(this.path, real)) return real;
    return this.refuse(name, "it leads outside the store's root by a symbolic link");
  }

  private refuse(name: string, reason: string): never {
    return fail("bad-name", `${quote(abbreviate(name, 100))} cannot name a savefile: ${reason}`);
  }
}
