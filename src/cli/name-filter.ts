const BITS = 2 ** 25;

/** A set of names that takes the same memory for any number of them. It may take a stranger for one, but seldom. */
export class NameFilter {
  private readonly bytes = new Uint8Array(BITS / 8);

  add(name: string): void {
    const bit = bitOf(name.toLowerCase());
    this.bytes[bit >> 3] = (this.bytes[bit >> 3] as number) | (1 << (bit & 7));
  }

  mayHave(name: string): boolean {
    const bit = bitOf(name);
    return ((this.bytes[bit >> 3] as number) & (1 << (bit & 7))) !== 0;
  }
}

/** The hash is FNV-1a. */
function bitOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return (hash >>> 0) % BITS;
}
