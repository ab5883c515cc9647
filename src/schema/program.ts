import { fail } from "../issues/error.js";
import { guard } from "../issues/guard.js";
import { quote } from "../issues/quote.js";
import { OTHER_COPY } from "../values/realm.js";
import { ANONYMOUS, type StructShape, writeProperty } from "../values/struct.js";
import type { Host } from "./host.js";
import { type Declared, type Layout, layOut, type Visibility } from "./inheritance.js";
import { checkName, type StructType } from "./struct-type.js";
import type { LpcType } from "./type.js";

/** The state of a program whose variables TypeScript does not know. */
export type State = Record<string, unknown>;

export interface Variable {
  readonly name: string;
  /**
   * The variable's property in the state. This is its name, or `std/thing.c::id` when a later variable has that name
   * too.
   */
  readonly key: string;
  /** The program that declares it. */
  readonly program: string;
  readonly type: LpcType;
  readonly nosave: boolean;
  /** @internal */
  readonly shadowed: boolean;
  /** @internal */
  readonly computed: boolean;
}

export interface Migrations {
  /** The declared `int` variable that holds the version. A file without it has version 0. */
  variable: string;
  /** Step n brings the variables of a file, as stored, to version n. It changes them in place. */
  steps: Record<number, (variables: Record<string, unknown>) => void>;
  /**
   * If true, the steps see and may write `true`, `false` and `null` where the file has their symbols. If false, they
   * see the symbols. By default they see the symbols, and the restore warns about that.
   */
  constants?: boolean;
}

export type UnknownPolicy = "ignore" | "refuse" | "keep";

/** What a program does around a save and a restore. */
export interface Behaviour<S> {
  migrations?: Migrations;
  /** What a restore does with variables and members that are not declared. "ignore" by default. */
  unknown?: UnknownPolicy;
  beforeSave?(state: S): void;
  /** If this hook throws, the restore fails and the variables get their old values back. */
  afterRestore?(state: S): void;
  host?: Host;
}

export interface ProgramSpec<S> extends Behaviour<S> {
  name: string;
  inherits: readonly { program: Program<object>; virtual: boolean; nosave: boolean; visibility?: Visibility }[];
  variables: readonly Pick<Declared, "name" | "type" | "visibility" | "computed">[];
  structs: readonly StructType[];
  findElsewhere?: Host["findStruct"];
  isMissingFromMudlib?(path: string): boolean;
  /** The names declared in skipped `#if` branches. The iterable is read once, when it is first needed. */
  skippedNames?: Iterable<string>;
  isFromSource?: boolean;
  dialect?: string;
  /** Whether the program's own source defines `restore_lost_variable`. */
  takesLostVariables?: boolean;
}

export const LOST_VARIABLE_HOOK = "restore_lost_variable";
/** The entry for that function in `skippedNames`. */
export const SKIPPED_HOOK = `${LOST_VARIABLE_HOOK}()`;

export interface Versioning extends Migrations {
  /** The variable that holds the version. */
  declared: Variable;
  current: number;
}

export interface VariableIndex {
  list: readonly Variable[];
  /** The variables by their current and former names. */
  byName: ReadonlyMap<string, readonly Variable[]>;
}

// These limits are far above any real program. A chain of double inherits would otherwise grow exponentially.
const MOST_VARIABLES = 65_536;
const MOST_MEMBERS = 1_000_000;

/** The declarations of one LPC program and of all that it inherits. */
export class Program<S extends object = State> {
  readonly name: string;
  readonly inherits: readonly Program<object>[];
  /** The variables, in the order in which a savefile lists them. */
  readonly variables: readonly Variable[];
  /** The structs, with inherited ones first. */
  readonly structs: readonly StructType[];

  /** @internal */
  readonly layout: Layout;
  /** @internal */
  readonly behaviour: Behaviour<S>;
  /** This program and all that it inherits, each listed once, with bases first. @internal */
  readonly lineage: readonly Program<object>[];
  /** @internal */
  readonly versionings: readonly Versioning[];
  /** Indexes of all variables, of those that are not `nosave`, and of those that are also not shadowed. @internal */
  readonly indexes: Record<"all" | "savable" | "unshadowed", VariableIndex>;
  /** "any" if a check, a custom converter or a class runs host code. Otherwise "pure" or "none". @internal */
  readonly converters: "none" | "pure" | "any";
  /** Whether any variable or member is an array or a mapping of floats. @internal */
  readonly hasFloatCollections: boolean;
  /** The structs that stand for the host's classes, by prototype. @internal */
  readonly classes = new Map<object, readonly StructType[]>();
  /** The classes that have the option `is`, each listed before its bases. @internal */
  readonly recognisers: readonly StructType[];
  /** Whether any class has more than one declaration. @internal */
  readonly declaresClassTwice: boolean;
  /** Looks for a struct in the mudlib's other programs. @internal */
  readonly findElsewhere: Host["findStruct"];
  /**
   * Whether the mudlib has no program at a path. This is undefined if the mudlib's files are not available. @internal
   */
  readonly isMissingFromMudlib: ((path: string) => boolean) | undefined;
  /** Whether the program was read from LPC source, which a driver compiles too. @internal */
  readonly isFromSource: boolean;
  /** The dialect that the source was read in, if one was named. @internal */
  readonly dialect: string | undefined;
  readonly #structsByName: ReadonlyMap<string, readonly StructType[]>;
  readonly #ownSkippedNames: Iterable<string>;
  readonly #definesHook: boolean;
  #skippedNames: Set<string> | undefined;

  /** @internal */
  constructor(spec: ProgramSpec<S>) {
    const name = spec.name.replace(/^\/+/, "");
    // The name of a source file may have bytes that are not UTF-8.
    const spelt = spec.isFromSource ? name.replace(/[\udc80-\udcff]/gu, "?") : name;
    if (!/^[^#\p{C}]+$/u.test(spelt) || name === ANONYMOUS) {
      fail("declaration", `${quote(spec.name)} cannot be the name of a program`);
    }
    this.name = name;
    this.findElsewhere = spec.findElsewhere;
    this.isMissingFromMudlib = spec.isMissingFromMudlib;
    this.dialect = spec.dialect;
    this.isFromSource = spec.isFromSource ?? false;
    this.inherits = spec.inherits.map((base) => base.program);
    this.#ownSkippedNames = spec.skippedNames ?? [];
    this.#definesHook = spec.takesLostVariables ?? false;
    this.lineage = [...new Set(this.inherits.flatMap((base) => base.lineage)), this];

    const bases = spec.inherits.map(({ program, virtual, nosave, visibility }) => {
      return { name: program.name, layout: program.layout, virtual, nosave, visibility };
    });
    const own = spec.variables.map((variable): Declared => {
      checkName(variable.name, "a variable");
      return { ...variable, program: name, nosave: variable.type.spec.nosave ?? false, shadowed: false };
    });
    this.layout = layOut(bases, own);
    this.variables = assignKeys([...this.layout.virtual.values(), this.layout.plain].flat());
    if (this.variables.length > MOST_VARIABLES) {
      fail("limit", `${name} has more variables than the limit of ${MOST_VARIABLES}`);
    }
    const saved = this.variables.filter((variable) => !variable.nosave);
    this.indexes = {
      all: index(this.variables),
      savable: index(saved),
      unshadowed: index(saved.filter((variable) => !variable.shadowed)),
    };

    const inheritedStructs = this.inherits.flatMap((base) => base.structs);
    this.structs = collectStructs(name, [...inheritedStructs, ...spec.structs], own);
    this.#structsByName = groupByNames(this.structs, (struct) => struct.formerNames);
    const types = [...new Set([saved, ...this.structs.map((struct) => struct.members)].flat())].map(({ type }) => type);
    this.hasFloatCollections = types.some((type) => type.holdsFloats);
    const callsHost =
      types.some((type) => type.callsHost) || this.structs.some(({ hostClass }) => hostClass?.runsHostCode);
    this.converters = callsHost ? "any" : types.some((type) => type.converts) ? "pure" : "none";
    for (const struct of this.structs) {
      const prototype = struct.hostClass?.prototype;
      if (prototype) this.classes.set(prototype, [...(this.classes.get(prototype) ?? []), struct]);
    }
    const depthOf = ({ base }: StructType): number => (base ? depthOf(base) + 1 : 0);
    this.recognisers = this.structs.filter(({ hostClass }) => hostClass?.is).sort((a, b) => depthOf(b) - depthOf(a));
    this.declaresClassTwice = [...this.classes.values()].some((structs) => structs.length > 1);

    const inherited = this.inherits.map((base) => base.behaviour);
    const { migrations, beforeSave, afterRestore } = spec;
    const unknown = spec.unknown ?? inherited.findLast((base) => base.unknown)?.unknown;
    const host = spec.host ?? inherited.findLast((base) => base.host)?.host;
    this.behaviour = { migrations, beforeSave, afterRestore, unknown, host };
    this.versionings = this.lineage.flatMap((program) => versioningOf(program, this.variables));
    if (new Set(this.versionings.map(({ declared }) => declared)).size < this.versionings.length) {
      fail("declaration", `the migrations of ${name} and of a program that it inherits need a variable each`);
    }
  }

  /**
   * The variables, and members such as `item.weight`, that this program or a base declares in a skipped `#if` branch.
   * @internal
   */
  get skippedNames(): ReadonlySet<string> {
    if (!this.#skippedNames) {
      // The set is assigned first, since a skipped `inherit` may lead back to this program.
      this.#skippedNames = new Set();
      for (const name of this.#ownSkippedNames) this.#skippedNames.add(name);
      for (const base of this.inherits) for (const name of base.skippedNames) this.#skippedNames.add(name);
    }
    return this.#skippedNames;
  }

  /** Whether this program or a base defines `restore_lost_variable`, even in a skipped `#if` branch. @internal */
  get takesLostVariables(): boolean {
    return this.lineage.some((program) => program.#definesHook) || this.skippedNames.has(SKIPPED_HOOK);
  }

  /** A plain object with one property per variable, each at its default. */
  create(): S {
    const state = {};
    guard(`${this.name} could not get its defaults`, () => {
      for (const { key, type } of this.variables) writeProperty(state, key, type.createDefault());
    });
    for (const { declared, current } of this.versionings) writeProperty(state, declared.key, current);
    return state as S;
  }

  /**
   * Returns the struct that a driver may restore instead of the one in the header, since it matches by name alone. An
   * inheriting program's struct hides a base's struct of the same name, which must then be private. @internal
   */
  rivalOf({ name, program }: StructShape): StructType | undefined {
    const namesakes = this.#structsByName.get(name) ?? [];
    const owner = this.lineage.find((base) => base.name === program);
    if (!owner || !namesakes.some((struct) => struct.program === program)) return undefined;
    return namesakes.findLast((struct) => !owner.structs.includes(struct));
  }

  /** Finds a struct by its current or former name. `program` chooses among several with the same name. */
  findStruct(name: string, program?: string): StructType | undefined {
    const candidates = this.#structsByName.get(name);
    return candidates?.find((struct) => struct.program === program) ?? candidates?.at(-1);
  }
}

export function checkProgram<P extends Program<object>>(program: P): P {
  if (program instanceof Program) return program;
  const isCopy = "lineage" in Object(program);
  return fail("bad-option", `the program ${isCopy ? OTHER_COPY : "must be a Program, and comes before the state"}`);
}

function assignKeys(placed: readonly Declared[]): Variable[] {
  const taken = new Map<string, number>();
  const claim = (key: string): number => taken.set(key, (taken.get(key) ?? 0) + 1).get(key) as number;
  return placed
    .toReversed()
    .map(({ name, program, type, nosave, shadowed, computed }) => {
      let key = claim(name) === 1 ? name : `${program}::${name}`;
      const copy = key === name ? 1 : claim(key);
      if (copy > 1) key = `${key}#${copy}`;
      return { name, key, program, type, nosave, shadowed, computed };
    })
    .reverse();
}

function index(list: readonly Variable[]): VariableIndex {
  return { list, byName: groupByNames(list, (variable) => variable.type.spec.formerNames) };
}

/** Groups items by name. A current name always wins over a former one. */
function groupByNames<T extends { name: string }>(
  items: readonly T[],
  formerNamesOf: (item: T) => readonly string[] | undefined,
): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(item.name);
    if (group) group.push(item);
    else groups.set(item.name, [item]);
  }
  for (const item of items) {
    for (const name of formerNamesOf(item) ?? []) if (!groups.has(name)) groups.set(name, [item]);
  }
  return groups;
}

/** Returns the listed structs, and every struct that they or the variables refer to. */
function collectStructs(program: string, listed: readonly StructType[], variables: readonly Declared[]): StructType[] {
  const structs = new Set(listed);
  const visit = (type: LpcType): void => {
    if (type.struct) structs.add(type.struct);
    for (const part of type.parts()) visit(part);
    for (const upgrade of type.spec.upgrades ?? []) visit(upgrade.from);
    if (type.spec.conversion) visit(type.spec.conversion.stored);
  };
  for (const variable of variables) visit(variable.type);

  let members = 0;
  const identities = new Map<string, StructType>();
  for (const struct of structs) {
    struct.adopt(program);
    const identity = `${struct.name} ${struct.program}`;
    if (identities.has(identity) && struct.program === program) {
      fail("declaration", `${program} has two different structs named ${struct.name}`);
    }
    identities.set(identity, struct);
    if (struct.base) structs.add(struct.base);
    members += struct.members.length;
    if (members > MOST_MEMBERS)
      fail("limit", `the structs of ${program} have more members than the limit of ${MOST_MEMBERS}`);
    for (const member of struct.members) visit(member.type);
  }
  return [...identities.values()];
}

function versioningOf({ name, behaviour }: Program<object>, variables: readonly Variable[]): Versioning[] {
  const { migrations } = behaviour;
  if (!migrations) return [];
  const namesakes = variables.filter((variable) => variable.name === migrations.variable);
  const [variable] = namesakes;
  if (namesakes.length !== 1 || variable?.type.kind !== "int") {
    fail("declaration", `the migrations of ${name} need exactly one int variable named ${migrations.variable}`);
  }
  const numbers = Object.keys(migrations.steps).map(Number);
  if (!numbers.every((number) => Number.isSafeInteger(number) && number > 0)) {
    fail("declaration", `the migrations of ${name} must be numbered from 1 upwards`);
  }
  if (variable.type.spec.nosave) {
    fail("declaration", `the migrations of ${name} need their version in the file, but ${variable.name} is nosave`);
  }
  // A base that is inherited as `nosave` has nothing in the file to migrate.
  return variable.nosave ? [] : [{ ...migrations, declared: variable, current: Math.max(0, ...numbers) }];
}
