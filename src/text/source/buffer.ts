// A buffer is used again and again, because fresh memory costs more than filling it does.
const SMALLEST = 32_768;
const MOST_SMALL_USES = 100;

export class SpareBuffer {
  // Held weakly, so that one large file does not claim its memory for ever.
  private spare: WeakRef<Uint8Array> | undefined;
  private isLent = false;
  private smallUses = 0;

  /** Lends a buffer of at least `size` bytes. Work that starts while it is lent gets one of its own. */
  borrow(size = 0): Uint8Array {
    const kept = this.isLent ? undefined : this.spare?.deref();
    this.isLent = true;
    return kept && kept.length >= size ? kept : new Uint8Array(Math.max(size, SMALLEST));
  }

  /** `buffer` may be a larger one than was lent. `used` of its bytes were needed. */
  takeBack(buffer: Uint8Array, used: number): void {
    this.isLent = false;
    this.smallUses = 8 * Math.max(used, SMALLEST) < buffer.length ? this.smallUses + 1 : 0;
    // One that is in constant use may outlive every collection.
    if (this.smallUses > MOST_SMALL_USES) this.spare = undefined;
    else if (this.spare?.deref() !== buffer) this.spare = new WeakRef(buffer);
  }
}

/** For the text that is being read or written. */
export const textBuffer = new SpareBuffer();
