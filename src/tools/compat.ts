// What a change of declarations does to the savefiles that the old ones wrote.

import type { Dialect } from "../dialects/dialect.js";
import { nearest } from "../issues/nearest.js";
import { matchMembers } from "../schema/match.js";
import type { Program } from "../schema/program.js";
import type { Member, StructType } from "../schema/struct-type.js";
import { type LpcType, MIXED } from "../schema/type.js";

/** From the mildest to the gravest. */
export const EFFECTS = ["safe", "drops data", "may fail"] as const;
export type Effect = (typeof EFFECTS)[number];

export interface Consequence {
  effect: Effect;
  /** Such as `level`, `item.weight` or `struct item`. */
  name: string;
  message: string;
  /** The new name, if what was dropped looks renamed. */
  likelyRename?: string;
}

// Looking for a rename compares every slot that is gone with every new one.
const MOST_PAIRS = 40_000;

class Comparison {
  readonly consequences: Consequence[] = [];
  /** The old structs that a savefile can hold and a restore will look at. */
  private readonly stored = new Set<StructType>();
  private readonly noted = new Set<StructType | boolean>();

  constructor(
    private readonly older: Program<object>,
    private readonly newer: Program<object>,
    private readonly dialect: Dialect,
  ) {}

  run(): void {
    const [before, after] = [
      this.dialect.savedVariables(this.older).list,
      this.dialect.savedVariables(this.newer).list,
    ];
    const unclaimed = new Map(
      Array.from(this.dialect.savedVariables(this.older).byName, ([name, all]) => [name, all.toReversed()]),
    );
    const claim = (names: readonly string[] = []): Member | undefined =>
      unclaimed.get(names.find((name) => unclaimed.get(name)?.at(-1)?.name === name) ?? "")?.pop();
    const byPresentName = after.map(({ name }) => claim([name]));
    const sources = after.map(({ type }, index) => byPresentName[index] ?? claim(type.spec.formerNames));
    this.slots("", before, after, sources);
    this.namesakes();
    for (const struct of this.stored) this.struct(struct);
  }

  private add(effect: Effect, name: string, message: string, likelyRename?: string): void {
    this.consequences.push({ effect, name, message, ...(likelyRename && { likelyRename }) });
  }

  /** Lines of one name go by their order, so a namesake that comes or goes before another shifts the values. */
  private namesakes(): void {
    for (const [name, before] of this.dialect.savedVariables(this.older).byName) {
      const after = this.dialect.savedVariables(this.newer).byName.get(name) ?? [];
      const isShifted = after.some(({ program }, index) => {
        const was = before.findIndex((variable) => variable.program === program);
        return was >= 0 && was !== index && before[index]?.program !== program;
      });
      const losesLast = after.length > 0 && after.length < before.length;
      if (isShifted || losesLast)
        this.add("may fail", name, "its namesakes changed, so a value may go to the wrong one");
    }
  }

  /** `sources` has, for each new slot, the old one whose value it gets. */
  private slots(
    prefix: string,
    before: readonly Member[],
    after: readonly Member[],
    sources: readonly (Member | undefined)[],
  ): void {
    const added = after.filter((_, index) => !sources[index]);
    const claimed = new Set(sources);
    const removed = [...before.entries()].filter(([, slot]) => !claimed.has(slot));
    for (const [position, slot] of removed) {
      const namesakes = prefix ? [] : (this.newer.indexes.all.byName.get(slot.name) ?? []);
      const isNosave = namesakes.some(({ name, nosave }) => nosave && name === slot.name);
      const suggests = removed.length * added.length <= MOST_PAIRS;
      const alike = suggests ? added.filter(({ type }) => this.holds(type, slot.type)) : [];
      const inItsPlace = alike.find((other) => other === after[position] && `${other.type}` === `${slot.type}`);
      const related = alike.find(
        ({ name }) => slot.name.length > 2 && (name.includes(slot.name) || slot.name.includes(name)),
      );
      const isOnlyChange = removed.length === 1 && added.length === 1 && `${alike[0]?.type}` === `${slot.type}`;
      const rename =
        nearest(
          slot.name,
          alike.map(({ name }) => name),
        ) ?? (related ?? inItsPlace ?? (isOnlyChange ? alike[0] : undefined))?.name;
      const hint = rename ? `; if it was renamed to ${rename}, add // @formerly ${slot.name} there` : "";
      if (isNosave) this.add("drops data", prefix + slot.name, "is nosave now, so its value is dropped");
      else this.add("drops data", prefix + slot.name, `is gone, so its value is dropped${hint}`, rename);
    }
    for (const [index, slot] of after.entries()) {
      const source = sources[index];
      if (source) this.slot(prefix + slot.name, source, slot);
      else if (slot.type.spec.required)
        this.add("may fail", prefix + slot.name, "is new and required, so old files are refused");
      else this.add("safe", prefix + slot.name, "is new, and gets its default");
    }
  }

  private slot(name: string, before: Member, after: Member): void {
    this.noteStored(before.type);
    if (before.name !== after.name) this.add("safe", name, `is found under its former name ${before.name}`);
    const change = `was ${before.type}, and is now ${after.type}`;
    if (this.holds(after.type, before.type)) {
      if (`${before.type}` !== `${after.type}`) this.add("safe", name, change);
    } else if (`${before.type}` === `${after.type}`) {
      // The slot is as it was. What became of its struct is told with the struct.
      const isGone = (type: LpcType): boolean =>
        type.struct ? !this.successor(type.struct) : type.parts().some(isGone);
      if (!isGone(before.type))
        this.add("may fail", name, `may hold a struct that is no longer derived from its type, ${after.type}`);
    } else this.add("may fail", name, change);
  }

  private noteStored(type: LpcType): void {
    const holdsAny =
      type.kind === "mixed" || ((type.kind === "mapping" || type.kind === "struct") && !type.struct && !type.element);
    // A class without a name is never looked up in an untyped slot.
    const isHeld = (struct: StructType): boolean =>
      type.struct ? struct.isA(type.struct) : holdsAny && !this.dialect.byPosition;
    const kind = type.struct ?? holdsAny;
    if (!this.noted.has(kind)) for (const struct of this.older.structs) if (isHeld(struct)) this.stored.add(struct);
    this.noted.add(kind);
    for (const part of type.parts()) this.noteStored(part);
  }

  private successor(struct: StructType): StructType | undefined {
    return this.newer.findStruct(struct.name, struct.program);
  }

  /** Whether every value of the old type restores into the new one. */
  private holds(newType: LpcType, oldType: LpcType): boolean {
    if (newType.kind === "mixed") return true;
    return oldType.alternatives.every((old) =>
      newType.alternatives.some((choice) => {
        if (old.kind === "int" && choice.kind === "float") return true;
        if (old.kind !== choice.kind) return false;
        const wanted = choice.struct;
        if (!wanted) return !choice.element || this.holds(choice.element, old.element ?? MIXED);
        const held = this.older.structs.filter((struct) => old.struct && struct.isA(old.struct));
        // A derived struct that is gone is told of by itself.
        return held.length > 0 && held.every((struct) => this.successor(struct)?.isA(wanted) ?? struct !== old.struct);
      }),
    );
  }

  private struct(older: StructType): void {
    const newer = this.successor(older);
    const names = older.members.map(({ name }) => name);
    if (!newer) {
      const isNew = ({ name }: StructType): boolean => !this.older.findStruct(name);
      const twin = this.newer.structs.find((struct) => isNew(struct) && struct.shape.members?.join() === names.join());
      const hint = twin ? `; if it was renamed to ${twin.name}, add // @formerly ${older.name} there` : "";
      this.add("may fail", `struct ${older.name}`, `is gone, so a file that holds one is refused${hint}`, twin?.name);
      return;
    }
    if (newer.name !== older.name)
      this.add("safe", `struct ${newer.name}`, `is found under its former name ${older.name}`);
    if (!this.dialect.byPosition) {
      const { sources } = matchMembers(newer, names, names.length);
      this.slots(
        `${newer.name}.`,
        older.members,
        newer.members,
        sources.map((position) => older.members[position]),
      );
      return;
    }
    const moved = newer.members.find(({ name }, position) => older.hasMember(name) && names[position] !== name);
    if (moved)
      this.add(
        "may fail",
        `${newer.name}.${moved.name}`,
        `has moved, and ${this.dialect.title} goes by position: it gets another member's value`,
      );
    else this.slots(`${newer.name}.`, older.members, newer.members, older.members.slice(0, newer.members.length));
  }
}

/** The gravest first. */
export function comparePrograms(older: Program<object>, newer: Program<object>, dialect: Dialect): Consequence[] {
  const comparison = new Comparison(older, newer, dialect);
  comparison.run();
  return comparison.consequences.sort((a, b) => EFFECTS.indexOf(b.effect) - EFFECTS.indexOf(a.effect));
}
