// Watches every system call that the store makes, to fail one, or to tell what a crash or a power cut would leave.
import fs from "node:fs";
import path from "node:path";
import { vi } from "vitest";

const BLOCKING = [
  "open",
  "read",
  "write",
  "fchmod",
  "fsync",
  "close",
  "stat",
  "lstat",
  "rename",
  "link",
  "unlink",
  "mkdir",
];
const BACKGROUND = ["open", "write", "fchmod", "fsync", "close"];

/** `around(name, args, call)` stands in for each call. Calls in the background are made blocking, and answered later. */
export function interceptCalls(around) {
  let isInside = false;
  const intercept = (name, original, args) => {
    if (isInside) return original(...args);
    isInside = true;
    try {
      return around(name, args, () => original(...args));
    } finally {
      isInside = false;
    }
  };
  for (const name of BLOCKING) {
    const original = fs[`${name}Sync`];
    vi.spyOn(fs, `${name}Sync`).mockImplementation((...args) => intercept(name, original, args));
    if (!BACKGROUND.includes(name)) continue;
    vi.spyOn(fs, name).mockImplementation((...args) => {
      const callback = args.pop();
      setImmediate(() => {
        new Promise((resolve) => resolve(intercept(name, original, args))).then(
          (result) => callback(null, result),
          callback,
        );
      });
    });
  }
}

/** A disk on which content lasts only once its file is synced, and a name only once its directory is. */
export class SimulatedDisk {
  #names = new Map();
  #lasting = new Map();
  #unsynced = [];
  #open = new Map();

  /** `files` are there for good. */
  constructor(directory, files) {
    this.directory = fs.realpathSync(directory);
    for (const name of files) {
      const content = fs.readFileSync(path.join(directory, name));
      this.#names.set(path.join(this.directory, name), { content, synced: content });
    }
    this.#lasting = new Map(this.#names);
  }

  note(call, args, result) {
    const [first, second] = args;
    const target = this.#open.get(first);
    if (call === "open" && second === "wx") this.#change([first, { content: Buffer.of(), synced: Buffer.of() }]);
    if (call === "open") this.#open.set(result, this.#names.get(first) ?? first);
    if (call === "write") target.content = Buffer.concat([target.content, second.subarray(args[2], args[2] + result)]);
    if (call === "link") this.#change([second, this.#names.get(first)]);
    if (call === "rename") this.#change([second, this.#names.get(first)], [first, undefined]);
    if (call === "unlink") this.#change([first, undefined]);
    if (call !== "fsync") return;
    if (typeof target !== "string") target.synced = target.content;
    const isSynced = ([[name]]) => path.dirname(name) === target;
    for (const [name, file] of this.#unsynced.filter(isSynced).flat()) this.#lasting.set(name, file);
    this.#unsynced = this.#unsynced.filter((change) => !isSynced(change));
  }

  /** The files by their relative names. `survives` is asked of each thing that was not synced. */
  afterPowerCut(survives) {
    const names = new Map([...this.#lasting, ...this.#unsynced.filter(survives).flat()]);
    const files = [...names].filter(([, file]) => file);
    return Object.fromEntries(
      files.map(([name, file]) => [path.relative(this.directory, name), survives() ? file.content : file.synced]),
    );
  }

  #change(...entries) {
    for (const [name, file] of entries) this.#names.set(name, file);
    this.#unsynced.push(entries);
  }
}
