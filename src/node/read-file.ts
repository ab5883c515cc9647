import fs from "node:fs";
import { messageOf, SavefileError } from "../issues/error.js";
import { type Limits, resolveLimits, tooLarge } from "../issues/limits.js";
import { SpareBuffer } from "../text/source/buffer.js";
import { isGzip } from "../text/source/decode.js";
import { onDisk } from "./file-names.js";
import { onDemand } from "./on-demand.js";
import { errorCode } from "./system-errors.js";

const fileBuffer = new SpareBuffer();

/** Closes the descriptor before `use`, unless `onRead` replaces that. It stops at the size limit even on a pipe or a device. */
function lendContent<T>(
  descriptor: number,
  limits: Limits | undefined,
  use: (content: Uint8Array) => T,
  onRead: (descriptor: number) => void = fs.closeSync,
): T {
  let buffer = fileBuffer.borrow();
  let length = 0;
  try {
    try {
      const limit = resolveLimits(limits).size;
      for (let count = 1; count > 0; ) {
        count = readSome(descriptor, buffer, length);
        length += count;
        if (length > limit) tooLarge(limit);
        if (length < buffer.length) continue;
        const size = fs.fstatSync(descriptor).size;
        if (size > limit) tooLarge(limit);
        // With room for the file to grow, as a savefile does.
        const larger = new Uint8Array(Math.min(Math.max(size + (size >> 3) + 1, 2 * length), limit + 1));
        larger.set(buffer);
        buffer = larger;
      }
    } finally {
      onRead(descriptor);
    }
    return use(buffer.subarray(0, length));
  } finally {
    fileBuffer.takeBack(buffer, length);
  }
}

/** A descriptor stays open. */
export function readLimited(file: string | number, limits?: Limits): Uint8Array {
  const copy = (content: Uint8Array): Uint8Array => Buffer.from(content);
  if (typeof file === "number") return lendContent(file, limits, copy, () => {});
  return lendContent(fs.openSync(onDisk(file), "r"), limits, copy);
}

/** Lends the file's content to `use`, or undefined if there is no such file. */
export function readIfPresent<T>(file: string, limits: Limits | undefined, use: (stored?: Uint8Array) => T): T {
  let descriptor: number;
  try {
    descriptor = fs.openSync(onDisk(file), "r");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return use(undefined);
    throw error;
  }
  return lendContent(descriptor, limits, use);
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

export function pause(milliseconds = 5): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** The text of a savefile that may be gzip, which is recognised by its content. */
export function unpack(stored: Uint8Array, limits?: Limits, mayBeDamaged = false): Uint8Array {
  if (!isGzip(stored)) return stored;
  const zlib = onDemand("node:zlib");
  const { size } = resolveLimits(limits);
  const finishFlush = mayBeDamaged ? zlib.constants.Z_SYNC_FLUSH : zlib.constants.Z_FINISH;
  const upTo = (end: number): Uint8Array | SavefileError => {
    try {
      return zlib.gunzipSync(stored.subarray(0, end), { maxOutputLength: Math.min(size, 2 ** 31), finishFlush });
    } catch (cause) {
      if (errorCode(cause) === "ERR_BUFFER_TOO_LARGE") tooLarge(size);
      return new SavefileError([{ code: "io", message: `the gzip data is damaged or cut off: ${messageOf(cause)}` }], {
        cause,
      });
    }
  };
  const whole = upTo(stored.length);
  if (!(whole instanceof SavefileError)) return whole;
  if (!mayBeDamaged) throw whole;

  // zlib gives nothing once it meets the damage, so this looks for the longest part in which it does not.
  let text: Uint8Array = new Uint8Array();
  for (let [good, bad] = [0, stored.length]; bad - good > 1; ) {
    const middle = Math.floor((good + bad) / 2);
    const part = upTo(middle);
    if (part instanceof SavefileError) bad = middle;
    else [good, text] = [middle, part];
  }
  return text;
}

export function gzip(bytes: Uint8Array): Uint8Array {
  return onDemand("node:zlib").gzipSync(bytes);
}
