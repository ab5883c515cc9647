/** What the caller's code made of each object, so that it runs once and what was one object stays one. */
export class StandIns {
  private readonly byMaker = new Map<unknown, Map<unknown, unknown>>();

  of(value: unknown, maker: (value: never) => unknown): unknown {
    if (typeof value !== "object" && typeof value !== "function") return maker(value as never);
    const known = this.byMaker.get(maker) ?? new Map<unknown, unknown>();
    this.byMaker.set(maker, known);
    if (!known.has(value)) known.set(value, maker(value as never));
    return known.get(value);
  }
}
