import { choicesFor, type Fit } from "../../schema/fit.js";
import type { LpcType, Upgrade } from "../../schema/type.js";
import { numberOf, PLAIN } from "../../schema/way.js";
import { cellsOf } from "../../values/mapping.js";
import { isMap } from "../../values/realm.js";
import type { Collection } from "../../values/record.js";

/** Which upgrades run on a value. Only those make a way of storing it, and not all that its type has. */
export class Upgrades {
  private readonly known = new Map<LpcType, Map<unknown, string>>();
  private readonly names = new Map<string, string>();

  constructor(
    private readonly exactly: Fit,
    private readonly leniently: Fit,
  ) {}

  /** The one that takes the value as a whole. */
  for(value: unknown, type: LpcType): Upgrade | undefined {
    const { upgrades } = type.spec;
    if (!upgrades || this.exactly.fits(value, type)) return undefined;
    const forZero = value === 0 ? upgrades.find((upgrade) => upgrade === type.zeroUpgrade) : undefined;
    return forZero ?? upgrades.find(({ from }) => this.exactly.fits(value, from));
  }

  /** A short name for which of them run on which of the contents. `choice` is no union. */
  within(collection: Collection, choice: LpcType): string {
    if (choice.upgradingWay === choice.way || this.exactly.holds(collection, choice)) return PLAIN;
    const known = this.known.get(choice) ?? new Map<unknown, string>();
    this.known.set(choice, known);
    if (!known.has(collection)) {
      const { key, element = choice.untyped } = choice;
      const cells = Array.isArray(collection) ? collection : cellsOf(collection);
      const ways = cells.map((cell, index) =>
        this.on(cell, key && index % 2 === 0 ? key : (choice.spec.items?.[index] ?? element)),
      );
      const all = ways.some((way) => way !== PLAIN) ? ways.join() : PLAIN;
      if (all !== PLAIN && !this.names.has(all)) this.names.set(all, `+${this.names.size}`);
      known.set(collection, this.names.get(all) ?? PLAIN);
    }
    return known.get(collection) as string;
  }

  private on(value: unknown, type: LpcType): string {
    const upgrade = this.for(value, type);
    if (upgrade) return `u${numberOf(upgrade.apply)}`;
    if (type.spec.conversion) return this.on(value, type.spec.conversion.stored);
    if (!Array.isArray(value) && !isMap(value)) return PLAIN;
    const choice = choicesFor(value, type).find((candidate) => this.leniently.holds(value, candidate));
    return choice && !this.exactly.fits(value, type) ? this.within(value, choice) : PLAIN;
  }
}
