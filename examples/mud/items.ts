// The driver's own classes. They know nothing of saving: player.ts declares what is kept of them.
import type { JsonValue } from "lpc-save";

export const DAMAGE = ["blunt", "sharp"] as const;

export class Item {
  holder: Bag | null = null;

  constructor(
    public name: string,
    public weight: number,
    /** Whatever an area's author wants to note. */
    public properties: Record<string, JsonValue> = {},
  ) {}

  moveTo(bag: Bag): void {
    this.holder?.contents.splice(this.holder.contents.indexOf(this), 1);
    this.holder = bag;
    bag.contents.push(this);
  }

  isWithin(bag: Bag): boolean {
    return this.holder === bag || (this.holder?.isWithin(bag) ?? false);
  }

  describe(): string {
    return `${this.name} (weight ${this.weight}${this.properties.lit ? ", lit" : ""})`;
  }
}

export class Weapon extends Item {
  constructor(
    name: string,
    weight: number,
    public damage: (typeof DAMAGE)[number],
  ) {
    super(name, weight);
  }

  override describe(): string {
    return `${this.damage} ${super.describe()}`;
  }
}

export class Bag extends Item {
  contents: Item[] = [];

  constructor(name: string, weight: number, contents: Item[] = []) {
    super(name, weight);
    for (const item of contents) item.moveTo(this);
  }

  /** Looks into the bags inside it too. */
  find(name: string): Item | undefined {
    for (const item of this.contents) {
      const found = item.name === name ? item : item instanceof Bag && item.find(name);
      if (found) return found;
    }
    return undefined;
  }

  list(): string {
    return this.contents.map((item) => item.describe()).join(", ") || "nothing";
  }

  override describe(): string {
    return `${super.describe()} holding [${this.list()}]`;
  }
}
