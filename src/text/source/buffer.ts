// A buffer is used again and again, because fresh memory costs more than filling it does.
const SMALLEST = 32_768;

export class SpareBuffer {
  // Held weakly, so that one large file does not claim its memory for ever.
  private spare: WeakRef<Uint8Array> | undefined;
  private isLent = false;

  /** Lends a buffer of at least `size` bytes. Work that starts while it is lent gets one of its own. */
  borrow(size = 0): Uint8Array {
    const kept = this.isLent ? undefined : this.spare?.deref();
    this.isLent = true;
    return kept && kept.length >= size ? kept : new Uint8Array(Math.max(size, SMALLEST));
  }

  /** `buffer` may be a larger one than was lent. */
  takeBack(buffer: Uint8Array): void {
    if (this.spare?.deref() !== buffer) this.spare = new WeakRef(buffer);
    this.isLent = false;
  }
}

/** For the text that is being read or written. */
export const textBuffer = new SpareBuffer();
