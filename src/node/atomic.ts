// Replaces a file so that a crash at any moment leaves either the old one or the new one, whole.
// The steps are written once, as a generator of system calls, and run either blocking or not.
import fs from "node:fs";
import path from "node:path";
import { errorCode } from "./read-file.js";

type Call = [name: keyof typeof BLOCKING, ...args: unknown[]];
export type Steps = Generator<Call, void, number>;

export interface Replacement {
  /** False skips both syncs: safe against a crash of the process, but not against a power cut. */
  sync: boolean;
  /** Called when the new file is ready. It makes its last checks and calls `rename`, or abandons the new file. */
  commit(rename: () => void): void;
  /** Called first, if there is no file to replace. */
  onNew?(): void;
}

const BLOCKING = {
  open: "openSync",
  fchmod: "fchmodSync",
  fchown: "fchownSync",
  write: "writeSync",
  fsync: "fsyncSync",
  close: "closeSync",
} as const;
const NEW_FILE_MODE = 0o640;
const TEMPORARY = /^\.lpcsave-(\d+)-\w+\.tmp$/;

/** Tells this module from a copy in another thread, and from a dead process that had the same id. */
const TAG = `${Math.random().toString(36).slice(2)}_`;
let temporaries = 0;

export function runBlocking(steps: Steps): void {
  for (let step = steps.next(); !step.done; ) {
    let result: number;
    try {
      result = (fs[BLOCKING[step.value[0]]] as (...args: unknown[]) => number)(...step.value.slice(1));
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
}

export function runInBackground(steps: Steps): Promise<void> {
  return new Promise((resolve, reject) => {
    const resume = (error: unknown, result = 0): void => {
      try {
        const step = error ? steps.throw(error) : steps.next(result);
        if (step.done) resolve();
        else (fs[step.value[0]] as (...args: unknown[]) => void)(...step.value.slice(1), resume);
      } catch (failure) {
        reject(failure);
      }
    };
    resume(undefined);
  });
}

function* withOpen(file: string, flags: string, use: (descriptor: number) => Steps): Steps {
  const descriptor = yield ["open", file, flags, 0o600];
  try {
    yield* use(descriptor);
  } finally {
    yield ["close", descriptor];
  }
}

function syncPath(file: string): Steps {
  return withOpen(file, "r", function* (descriptor) {
    yield ["fsync", descriptor];
  });
}

export function* syncDirectory(directory: string): Steps {
  // Windows cannot open a directory, and some file systems cannot sync one.
  if (process.platform === "win32") return;
  try {
    yield* syncPath(directory);
  } catch (error) {
    if (errorCode(error) !== "EINVAL" && errorCode(error) !== "ENOTSUP") throw error;
  }
}

/** `file` must be a real path: a symbolic link would itself be replaced. */
export function* replaceFile(file: string, bytes: Uint8Array, { sync, commit, onNew }: Replacement): Steps {
  const directory = path.dirname(file);
  const temporary = `${directory}${path.sep}.lpcsave-${process.pid}-${TAG}${++temporaries}.tmp`;
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (!old) onNew?.();
  let isRenamed = false;
  try {
    yield* withOpen(temporary, "wx", function* (descriptor) {
      // A keeper who edits as root must not leave a file that the driver cannot read.
      if (old && (old.uid !== process.geteuid?.() || old.gid !== process.getegid?.()))
        yield* keepOwner(descriptor, old);
      yield ["fchmod", descriptor, old ? old.mode & 0o7777 : NEW_FILE_MODE];
      for (let offset = 0; offset < bytes.length; ) {
        // After a short write the next one either carries on or names the cause.
        const written = yield ["write", descriptor, bytes, offset, bytes.length - offset];
        if (!(written > 0)) throw new Error(`only ${offset} of ${bytes.length} bytes could be written`);
        offset += written;
      }
      if (sync) yield ["fsync", descriptor];
    });
    commit(() => {
      fs.renameSync(temporary, file);
      isRenamed = true;
    });
  } finally {
    if (!isRenamed) removeQuietly(temporary);
  }
  if (isRenamed && sync) yield* syncDirectory(directory);
}

function* keepOwner(descriptor: number, { uid, gid }: fs.Stats): Steps {
  // Only root may give a file away, but any member may keep its group.
  for (const owner of [uid, -1]) {
    try {
      yield ["fchown", descriptor, owner, gid];
      return;
    } catch (error) {
      if (errorCode(error) !== "EPERM" && errorCode(error) !== "EINVAL") throw error;
    }
  }
}

function removeQuietly(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch {
    // It was never made, or the next sweep will get it. The error that matters is the one under way.
  }
}

/** Removes the file if it is a temporary one whose writer is gone. */
export function removeIfAbandoned(file: string): void {
  const pid = Number(TEMPORARY.exec(path.basename(file))?.[1]);
  if (pid > 0 && !isStillWriting(pid, file)) removeQuietly(file);
}

function isStillWriting(pid: number, file: string): boolean {
  try {
    // In a container a restarted driver has the same id as the one that crashed.
    if (pid === process.pid) return fs.statSync(file).mtimeMs >= performance.timeOrigin;
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

/** Gives the file's present content a second name, which must not exist yet. */
export function preserve(file: string, name: string): void {
  try {
    fs.linkSync(file, name);
  } catch (error) {
    if (errorCode(error) === "EEXIST") throw error;
    fs.copyFileSync(file, name, fs.constants.COPYFILE_EXCL);
    runBlocking(syncPath(name));
  }
}

/** Preserves the file as `name`, or as `name.2` and so on where that is taken. Gives the name used. */
export function preserveUnderFreeName(file: string, name: string): string {
  let free = name;
  for (let number = 2; fs.lstatSync(free, { throwIfNoEntry: false }); number++) free = `${name}.${number}`;
  preserve(file, free);
  return free;
}
