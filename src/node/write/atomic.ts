// Replaces a file so that a crash at any moment leaves either the old one or the new one, whole.
import fs from "node:fs";
import path from "node:path";
import { onDisk } from "../file-names.js";
import { hasCode } from "../system-errors.js";
import { isWindows } from "../windows.js";
import { open, patiently, type Steps } from "./steps.js";
import { removeQuietly, temporaryIn } from "./temporary.js";

export interface Replacement {
  /** False skips both syncs: safe against a crash of the process, but not against a power cut. */
  sync: boolean;
  /**
   * Called when the new file is ready. It makes its last checks and calls `rename`, or abandons the new file.
   * It is called again after a refusal that may pass.
   */
  commit(rename: () => void): void;
  /** Called first, if there is no file to replace. */
  onNew?(): void;
  /** Called with the new file while it is empty. */
  prepare?(fresh: string): void;
}

interface Creation extends Pick<Replacement, "prepare"> {
  sync: boolean;
  /** The file whose mode and owner the new one gets. */
  like: fs.Stats | undefined;
  keepsTimes?: boolean;
}

const NEW_FILE_MODE = 0o640;
/** The many ways in which file systems say that they have no such thing. */
const UNSUPPORTED = ["EPERM", "EACCES", "EINVAL", "ENOSYS", "ENOTSUP", "EOPNOTSUPP"];

function* ifSupported(...call: ["fchmod" | "fchown" | "futimes", ...unknown[]]): Steps<boolean> {
  try {
    yield call;
    return true;
  } catch (error) {
    if (hasCode(error, UNSUPPORTED)) return false;
    throw error;
  }
}

export function* syncDirectory(directory: string): Steps {
  // A directory opens only for reading, and Windows syncs no such handle.
  if (isWindows()) return;
  try {
    const descriptor = yield* open(onDisk(directory), "r");
    try {
      yield ["fsync", descriptor];
    } finally {
      yield ["close", descriptor];
    }
  } catch (error) {
    if (!hasCode(error, [...UNSUPPORTED, "EBADF"])) throw error;
  }
}

/** Writes a file that must not exist yet. A failure leaves none. */
export function* createFile(file: string, pieces: Iterable<Uint8Array>, creation: Creation): Steps {
  const { sync, like, keepsTimes } = creation;
  const mode = like ? like.mode & 0o7777 : NEW_FILE_MODE;
  const isOthers = like && (like.uid !== process.geteuid?.() || like.gid !== process.getegid?.());
  // Until it has its group, the wrong one must not open it.
  const descriptor = yield* open(onDisk(file), "wx", isOthers ? 0o600 : mode & 0o777);
  try {
    try {
      // A keeper who edits as root must not leave a file that the driver cannot read.
      // Only root may give a file away, but any member may keep its group.
      if (isOthers && !(yield* ifSupported("fchown", descriptor, like.uid, like.gid)))
        yield* ifSupported("fchown", descriptor, -1, like.gid);
      yield* ifSupported("fchmod", descriptor, mode);
      creation.prepare?.(file);
      for (const bytes of pieces) {
        for (let offset = 0; offset < bytes.length; ) {
          // After a short write the next one either carries on or names the cause.
          const written = yield ["write", descriptor, bytes, offset, bytes.length - offset];
          if (!(written > 0)) throw new Error(`only ${offset} of ${bytes.length} bytes could be written`);
          offset += written;
        }
      }
      if (like && keepsTimes) yield* ifSupported("futimes", descriptor, like.atime, like.mtime);
      if (sync) yield ["fsync", descriptor];
    } finally {
      yield ["close", descriptor];
    }
  } catch (error) {
    removeQuietly(file);
    throw error;
  }
}

/** `file` must be a real path: a symbolic link would itself be replaced. */
export function* replaceFile(file: string, bytes: Uint8Array, { sync, commit, onNew, prepare }: Replacement): Steps {
  const directory = path.dirname(file);
  const temporary = temporaryIn(directory);
  const like = fs.statSync(onDisk(file), { throwIfNoEntry: false });
  if (!like) onNew?.();
  yield* createFile(temporary, [bytes], { sync, like, prepare });
  let isRenamed = false;
  const rename = (): void => {
    fs.renameSync(onDisk(temporary), onDisk(file));
    isRenamed = true;
  };
  try {
    yield* patiently(() => commit(rename));
  } finally {
    if (!isRenamed) removeQuietly(temporary);
  }
  if (isRenamed && sync) yield* syncDirectory(directory);
}
