// One buffer is used again and again, because fresh memory costs more than filling it does.
const SMALLEST = 32_768;

// Held weakly, so that one large file does not claim its memory for ever.
let spare: WeakRef<Uint8Array> | undefined;
let isLent = false;

/** Lends a buffer of at least `size` bytes. Work that starts while it is lent gets one of its own. */
export function borrowBuffer(size = 0): Uint8Array {
  const kept = isLent ? undefined : spare?.deref();
  isLent = true;
  return kept && kept.length >= size ? kept : new Uint8Array(Math.max(size, SMALLEST));
}

export function returnBuffer(buffer: Uint8Array): void {
  if (spare?.deref() !== buffer) spare = new WeakRef(buffer);
  isLent = false;
}
