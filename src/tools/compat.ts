// What a change of declarations does to the savefiles that the old ones wrote.

import type { Dialect } from "../dialects/dialect.js";
import { type DialectName, dialectNamed } from "../dialects/table.js";
import { advise, namingOptions } from "../issues/advice.js";
import { counted } from "../issues/error.js";
import { nearest } from "../issues/nearest.js";
import { addIfNew } from "../issues/sets.js";
import { exactType } from "../lpc/format/types.js";
import { matchMembers } from "../schema/match.js";
import { checkProgram, type Program } from "../schema/program.js";
import type { Member, StructType } from "../schema/struct-type.js";
import type { LpcType } from "../schema/type.js";
import { restoresInto } from "../schema/widening.js";
import { classChangeOf } from "./migrate/class-change.js";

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

const migrateFromOld = (): string => advise("run migrate --from OLD", "give migrateSavefile the old program as `from`");

class Comparison {
  readonly consequences: Consequence[] = [];
  /** The old structs that a savefile can hold and a restore will look at. */
  private readonly stored = new Set<StructType>();
  /** Those that may stand in an untyped slot, where nothing says what a class is. */
  private readonly unnamed = new Set<StructType>();
  /** Those that a slot's type names. */
  private readonly typed = new Set<StructType>();
  private readonly noted = new Set<StructType | string>();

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
    for (const [index, source] of sources.entries()) if (source) this.noteSlot(source, after[index]);
    this.slots("", before, after, sources);
    this.namesakes();
    // A class's members lead to more slots, and what is said of a class depends on all the slots that may hold it.
    for (const struct of this.stored) {
      const { heirs } = classChangeOf(struct, this.newer);
      for (const [position, member] of struct.members.entries()) this.noteSlot(member, heirs[position]);
    }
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

  /** `sources` has, for each new slot, the old one whose value it gets. `isMisread`: without a migration, it does not. */
  private slots(
    prefix: string,
    before: readonly Member[],
    after: readonly Member[],
    sources: readonly (Member | undefined)[],
    isMisread = false,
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
      else if (!isMisread)
        this.add(
          "safe",
          prefix + slot.name,
          prefix && this.dialect.byPosition
            ? "is new; migrate adds it to old values, as 0"
            : "is new, and gets its default",
        );
    }
  }

  private slot(name: string, before: Member, after: Member): void {
    if (before.name !== after.name) this.add("safe", name, `is found under its former name ${before.name}`);
    const isSpeltAlike = `${before.type}` === `${after.type}`;
    const [was, is] = [before, after].map(({ type }) => (isSpeltAlike ? exactType(type) : `${type}`));
    const change = `was ${was}, and is now ${is}`;
    if (this.holds(after.type, before.type)) {
      if (!isSpeltAlike) this.add("safe", name, change);
    } else if (was !== is) this.add("may fail", name, change);
    else if (!restoresInto(after.type, before.type, () => true)) {
      this.add("may fail", name, "has a new check, or no longer stores its values as it did");
    } else {
      // The slot is as it was. What became of its struct is told with the struct.
      const isGone = (type: LpcType): boolean =>
        type.struct ? !this.successor(type.struct) : type.parts().some(isGone);
      if (!isGone(before.type))
        this.add("may fail", name, `may hold a struct that is no longer derived from its type, ${after.type}`);
    }
  }

  private noteSlot(before: Member, after: Member | undefined): void {
    if (after)
      this.noteStored(
        before.type,
        [before, after].flatMap(({ type }) => type.spec.holds ?? []),
      );
  }

  /** `holds` are the names that `@holds` gives for the untyped parts. */
  private noteStored(type: LpcType, holds: readonly string[]): void {
    for (const part of type.parts()) this.noteStored(part, holds);
    const holdsAny = type.kind === "mixed" || ((type.kind === "mapping" || type.kind === "struct") && !type.element);
    if (!holdsAny || !addIfNew(this.noted, type.struct ?? holds.join())) return;
    const isHeld = (struct: StructType): boolean => {
      if (type.struct) return struct.isA(type.struct);
      const names = [struct.name, this.successor(struct)?.name];
      return !this.dialect.byPosition || holds.length === 0 || holds.some((name) => names.includes(name));
    };
    for (const struct of this.older.structs.filter(isHeld)) {
      this.stored.add(struct);
      (type.struct ? this.typed : this.unnamed).add(struct);
    }
  }

  private successor(struct: StructType): StructType | undefined {
    return this.newer.findStruct(struct.name, struct.program);
  }

  private holds(newType: LpcType, oldType: LpcType): boolean {
    return restoresInto(newType, oldType, (wanted, old) => {
      const held = this.older.structs.filter((struct) => struct.isA(old));
      // A derived struct that is gone is told of by itself.
      return held.length > 0 && held.every((struct) => this.successor(struct)?.isA(wanted) ?? struct !== old);
    });
  }

  private struct(older: StructType): void {
    const newer = this.successor(older);
    const names = older.members.map(({ name }) => name);
    if (!newer) {
      // A class has no name in the file, so in an untyped slot nothing looks for it.
      if (this.dialect.byPosition && !this.typed.has(older)) return;
      const isNew = ({ name }: StructType): boolean => !this.older.findStruct(name);
      const twin = this.newer.structs.find((struct) => isNew(struct) && struct.shape.members?.join() === names.join());
      const hint = twin ? `; if it was renamed to ${twin.name}, add // @formerly ${older.name} there` : "";
      this.add("may fail", `struct ${older.name}`, `is gone, so a file that holds one is refused${hint}`, twin?.name);
      return;
    }
    if (newer.name !== older.name)
      this.add("safe", `struct ${newer.name}`, `is found under its former name ${older.name}`);
    const sources = matchMembers(newer, names, names.length).sources.map((position) => older.members[position]);
    const isMisread = this.dialect.byPosition && this.positions(older, newer, sources);
    this.slots(`${newer.name}.`, older.members, newer.members, sources, isMisread);
  }

  /** Tells of a class whose old values the driver would misread, and gives whether it is one. */
  private positions(older: StructType, newer: StructType, sources: readonly (Member | undefined)[]): boolean {
    const { title } = this.dialect;
    const at = sources.findIndex((source, position) => source !== older.members[position]);
    const [member, was] = [newer.members[at], older.members[at]];
    const counts = `has ${counted(newer.members.length, "member")} now, and had ${older.members.length}`;
    if (member && was) {
      const isReplaced = !sources[at] && !sources.includes(was);
      const hint = isReplaced ? `if it was renamed, add // @formerly ${was.name} there, or else ` : "";
      const problem = `${sources[at] ? "has moved to" : "is new in"} the place of ${was.name}, and ${title} goes by position`;
      this.add(
        "may fail",
        `${newer.name}.${member.name}`,
        `${problem}; ${hint}${migrateFromOld()}`,
        isReplaced ? member.name : undefined,
      );
    } else if (newer.members.length < older.members.length) {
      this.add("drops data", `class ${newer.name}`, `${counts}; ${migrateFromOld()}`);
    } else if (newer.members.length > older.members.length && this.unnamed.has(older)) {
      this.add(
        "may fail",
        `class ${newer.name}`,
        `${counts}, and a mapping or a mixed slot may hold one; ${migrateFromOld()}`,
      );
    } else return false;
    return true;
  }
}

export interface ProgramComparison {
  /** Whether every savefile of the old program restores whole into the new one. */
  safe: boolean;
  /** The gravest first. */
  changes: Consequence[];
}

export function compareIn(
  dialect: DialectName | undefined,
  before: Program<object>,
  after: Program<object>,
): ProgramComparison {
  const comparison = new Comparison(checkProgram(before), checkProgram(after), dialectNamed(dialect));
  comparison.run();
  const changes = comparison.consequences.sort((a, b) => EFFECTS.indexOf(b.effect) - EFFECTS.indexOf(a.effect));
  return { safe: changes.every(({ effect }) => effect === "safe"), changes };
}

/** What a change of declarations does to old savefiles. In a dialect with classes, the order of members matters too. */
export function comparePrograms(
  before: Program<object>,
  after: Program<object>,
  options: { dialect?: DialectName } = {},
): ProgramComparison {
  return namingOptions(() =>
    compareIn(options.dialect ?? (checkProgram(after).dialect as DialectName | undefined), before, after),
  );
}
