import { choicesFor, type Fit } from "../../schema/fit.js";
import { numberOf, PLAIN } from "../../schema/storage-key.js";
import type { LpcType, Upgrade } from "../../schema/type.js";
import { cellsOf } from "../../values/mapping.js";
import { isMap } from "../../values/realm.js";
import type { Collection } from "../../values/record.js";

/**
 * Finds the upgrades that run on a value. Only those affect its storage key, and not every upgrade that its type
 * declares.
 */
export class Upgrades {
  private readonly known = new Map<LpcType, Map<unknown, string>>();
  private readonly names = new Map<string, string>();

  constructor(
    private readonly exactly: Fit,
    private readonly leniently: Fit,
  ) {}

  /** Returns the upgrade that applies to the value as a whole, if there is one. */
  for(value: unknown, type: LpcType): Upgrade | undefined {
    const { upgrades } = type.spec;
    if (!upgrades || this.exactly.fits(value, type)) return undefined;
    const forZero = value === 0 ? upgrades.find((upgrade) => upgrade === type.zeroUpgrade) : undefined;
    return forZero ?? upgrades.find(({ from }) => this.exactly.fits(value, from));
  }

  /** Returns a short key that identifies which upgrades run on which elements. `choice` must not be a union. */
  within(collection: Collection, choice: LpcType): string {
    if (choice.storageKeyWithUpgrades === choice.storageKey || this.exactly.holds(collection, choice)) return PLAIN;
    const known = this.known.get(choice) ?? new Map<unknown, string>();
    this.known.set(choice, known);
    if (!known.has(collection)) {
      const { key, element = choice.untyped } = choice;
      const cells = Array.isArray(collection) ? collection : cellsOf(collection);
      const storageKeys = cells.map((cell, index) =>
        this.on(cell, key && index % 2 === 0 ? key : (choice.spec.items?.[index] ?? element)),
      );
      const all = storageKeys.some((storageKey) => storageKey !== PLAIN) ? storageKeys.join() : PLAIN;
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
