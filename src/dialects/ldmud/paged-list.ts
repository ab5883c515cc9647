// Growing one long array allocates fresh memory each time, which costs more than the rest of a save.
const PAGE_BITS = 11;
const PAGE = 1 << PAGE_BITS;

/** A list of offsets, each with an item, in pages that are small enough for the engine's young generation. */
export class PagedList<T extends object> {
  length = 0;
  private page: (number | T)[] = [];
  private readonly pages = [this.page];

  add(offset: number, item: T): void {
    const at = 2 * (this.length++ & (PAGE - 1));
    if (at === 0 && this.length > 1) {
      this.page = new Array(2 * PAGE);
      this.pages.push(this.page);
    }
    this.page[at] = offset;
    this.page[at + 1] = item;
  }

  offsetAt(index: number): number {
    return this.pages[index >> PAGE_BITS]?.[2 * (index & (PAGE - 1))] as number;
  }

  itemAt(index: number): T {
    return this.pages[index >> PAGE_BITS]?.[2 * (index & (PAGE - 1)) + 1] as T;
  }
}
