import fs from "node:fs";
import { type Issue, messageOf, SavefileError } from "../issues/error.js";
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

/** Whether a file holds just these bytes. It takes one read, and gives false for a file that cannot be read. */
export function holdsBytes(file: string, bytes: Uint8Array): boolean {
  const buffer = Buffer.allocUnsafe(bytes.length + 1);
  try {
    const descriptor = fs.openSync(onDisk(file), "r");
    try {
      return (
        fs.readSync(descriptor, buffer, 0, buffer.length, 0) === bytes.length &&
        buffer.compare(bytes, 0, bytes.length, 0, bytes.length) === 0
      );
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    return false;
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

export function pause(milliseconds = 5): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export interface GzipDamage {
  issue: Issue;
  /** A checksum fails only when all has been unpacked, and does not tell where the damage is. */
  kind: "cut off" | "checksum" | "other";
}

function gunzip(stored: Uint8Array, limits: Limits | undefined, mayBeCutOff: boolean): Uint8Array | SavefileError {
  const zlib = onDemand("node:zlib");
  const { size } = resolveLimits(limits);
  const finishFlush = mayBeCutOff ? zlib.constants.Z_SYNC_FLUSH : zlib.constants.Z_FINISH;
  try {
    return zlib.gunzipSync(stored, { maxOutputLength: Math.min(size, 2 ** 31), finishFlush });
  } catch (cause) {
    if (errorCode(cause) === "ERR_BUFFER_TOO_LARGE") tooLarge(size);
    return new SavefileError([{ code: "io", message: `the gzip data is damaged or cut off: ${messageOf(cause)}` }], {
      cause,
    });
  }
}

/** The text of a savefile that may be gzip, which is recognised by its content. */
export function unpack(stored: Uint8Array, limits?: Limits): Uint8Array {
  const text = isGzip(stored) ? gunzip(stored, limits, false) : stored;
  if (text instanceof SavefileError) throw text;
  return text;
}

export function unpackWhatRemains(stored: Uint8Array, limits?: Limits): { text: Uint8Array; damage?: GzipDamage } {
  const whole = isGzip(stored) ? gunzip(stored, limits, false) : stored;
  if (!(whole instanceof SavefileError)) return { text: whole };
  // zlib gives nothing once it meets the damage, so this looks for the longest part in which it does not.
  let text: Uint8Array = new Uint8Array();
  for (let [good, bad] = [0, stored.length + 1]; bad - good > 1; ) {
    const middle = Math.floor((good + bad) / 2);
    const part = gunzip(stored.subarray(0, middle), limits, true);
    if (part instanceof SavefileError) bad = middle;
    else [good, text] = [middle, part];
  }
  const isChecksum = /incorrect (?:data|length) check/.test(messageOf(whole.cause));
  const kind = errorCode(whole.cause) === "Z_BUF_ERROR" ? "cut off" : isChecksum ? "checksum" : "other";
  return { text, damage: { issue: whole.issues[0] as Issue, kind } };
}

export function gzip(bytes: Uint8Array): Uint8Array {
  return onDemand("node:zlib").gzipSync(bytes);
}
