import fs from "node:fs";
import { type Issue, messageOf, SavefileError } from "../issues/error.js";
import { type Limits, resolveLimits, tooLarge } from "../issues/limits.js";
import { isGzip } from "../text/source/decode.js";
import { onDemand } from "./on-demand.js";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of its path is not a directory",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The system's error as ours, with the original as its `cause`. */
export function ioError(action: string, file: string, cause: unknown): SavefileError {
  if (cause instanceof SavefileError) return inFile(file, cause);
  const code = errorCode(cause) ?? "";
  const reason = REASONS[code] ? `${REASONS[code]} (${code})` : messageOf(cause);
  return new SavefileError([{ code: "io", message: `cannot ${action}: ${reason}`, file }], { cause });
}

export function inFile(file: string, error: SavefileError): SavefileError {
  return new SavefileError(
    error.issues.map((issue): Issue => ({ file, ...issue })),
    { cause: error.cause },
  );
}

// Small enough to come from the pool that Buffer keeps, and enough for most savefiles.
const FIRST_READ = 4000;

/** Reads a file or a descriptor, and stops at the size limit even where it is a pipe or a device. */
export function readLimited(file: string | number, limits?: Limits): Uint8Array {
  const limit = resolveLimits(limits).size;
  const descriptor = typeof file === "number" ? file : fs.openSync(file, "r");
  try {
    let buffer = Buffer.allocUnsafe(FIRST_READ);
    for (let length = 0; ; ) {
      const count = readSome(descriptor, buffer, length);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
      if (length > limit) tooLarge(limit);
      if (length < buffer.length) continue;
      const size = fs.fstatSync(descriptor).size;
      if (size > limit) tooLarge(limit);
      const larger = Buffer.allocUnsafe(Math.max(size + 1, Math.min(2 * length, limit + 1)));
      buffer.copy(larger);
      buffer = larger;
    }
  } finally {
    if (descriptor !== file) fs.closeSync(descriptor);
  }
}

/** Waits for input even where another program has made the descriptor non-blocking. */
export function readSome(descriptor: number, buffer: Uint8Array, offset: number): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, buffer, offset, buffer.length - offset, null);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      pause();
    }
  }
}

export function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}

/** The text of a savefile that may be gzip, which is recognised by its content. */
export function unpack(stored: Uint8Array, limits?: Limits, mayBeCut = false): Uint8Array {
  if (!isGzip(stored)) return stored;
  const zlib = onDemand("node:zlib");
  const { size } = resolveLimits(limits);
  try {
    const finishFlush = mayBeCut ? zlib.constants.Z_SYNC_FLUSH : zlib.constants.Z_FINISH;
    return zlib.gunzipSync(stored, { maxOutputLength: Math.min(size, 2 ** 31), finishFlush });
  } catch (cause) {
    if (errorCode(cause) === "ERR_BUFFER_TOO_LARGE") tooLarge(size);
    throw new SavefileError([{ code: "io", message: `the gzip data is damaged or cut off: ${messageOf(cause)}` }], {
      cause,
    });
  }
}

export function gzip(bytes: Uint8Array): Uint8Array {
  return onDemand("node:zlib").gzipSync(bytes);
}
