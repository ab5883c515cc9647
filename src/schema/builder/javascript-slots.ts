// The slots for JavaScript types that LPC lacks: plain objects, enums, tuples, JSON and classes.
import { fail } from "../../issues/error.js";
import { isIdentifier, quote } from "../../issues/quote.js";
import { BIG_INT, ZERO } from "../../values/kind.js";
import type { JsonValue } from "../../values/record.js";
import type { LpcStruct } from "../../values/value.js";
import { HostClass } from "../host-class.js";
import { StructType } from "../struct-type.js";
import { LpcType, type TypeSpec, tupleOf } from "../type.js";
import { type AnySlot, type Infer, membersOf, Slot, type Slots, slotOf, typeOf } from "./slot.js";

const KEY = new LpcType({ kind: "string", excluded: ZERO });

function neverZero(makeDefault: () => unknown): Partial<TypeSpec> {
  return { excluded: ZERO, makeDefault, isDefaultImplied: true };
}

export function record<V extends AnySlot>(value: V): Slot<Record<string, Infer<V>>> {
  return slotOf({ kind: "mapping", isRecord: true, key: KEY, element: typeOf(value), ...neverZero(() => ({})) });
}

export function enumSlot<const Word extends string>(words: readonly Word[]): Slot<Word> {
  if (!Array.isArray(words) || words.length === 0 || !words.every((word) => typeof word === "string")) {
    fail("declaration", "t.enum takes an array of one or more strings");
  }
  const [first] = words;
  return slotOf({ kind: "string", words: new Set(words), ...neverZero(() => first) });
}

function createJson(): Slot<JsonValue> {
  const scalars: TypeSpec[] = [{ kind: "int", excluded: BIG_INT }, { kind: "float" }, { kind: "string" }];
  const containers = [
    new LpcType({ kind: "array", isJson: true }),
    new LpcType({ kind: "mapping", isJson: true, isRecord: true, key: KEY }),
  ];
  const alternatives = [...scalars.map((spec) => new LpcType(spec)), ...containers];
  const type = new LpcType({
    kind: "union",
    isJson: true,
    alternatives,
    makeDefault: () => null,
    isDefaultImplied: true,
  });
  for (const container of containers) container.tie(type);
  return new Slot(type);
}

export const json = createJson();

export const jsonLike = new Slot<unknown>(
  json.type.with({
    conversion: {
      name: "t.jsonLike",
      isJsonLike: true,
      stored: json.type,
      restore: (stored) => stored,
      save: (value) => JSON.parse(JSON.stringify(value) ?? "null"),
    },
  }),
);

export function tuple<Items extends [AnySlot, ...AnySlot[]]>(
  ...slots: Items
): Slot<{ [At in keyof Items]: Infer<Items[At]> }> {
  if (slots.length === 0) fail("declaration", "t.tuple takes one or more slots");
  const items = slots.map(typeOf);
  const isDefaultComputed = items.some((item) => item.hasComputedDefault);
  return new Slot(
    tupleOf(items).with({ ...neverZero(() => items.map((item) => item.createDefault())), isDefaultComputed }),
  );
}

/** A class's declaration, which is also the slot that holds an instance. */
export class ClassSlot<T> extends Slot<T> {
  /**
   * Creates an instance as a restore does, with the option `create` or without the constructor. Members that are not
   * given get their defaults.
   */
  create(values: Partial<T> = {}): T {
    return (this.type.struct as StructType).create(values) as T;
  }
}

export interface ClassOptions<Instance = unknown> {
  /** Makes the new instance that a restore fills. Its own values are the defaults of the members that declare none. */
  create?(): Instance;
  /** Recognises an instance of an undeclared class, such as the version of this class from before a hot reload. */
  is?(value: object): boolean;
  /** The struct's name in the file. The default is the class's name, which a minifier may change. */
  name?: string;
  /** The class's former names, which older files may use. */
  formerly?: readonly string[];
  /** The declaration of the base class. This class inherits its members, and fits slots of its type. */
  base?: AnySlot;
  /** The program to name in the struct's header. The default is the first program that uses the class. */
  program?: string;
}

type Primitive = string | number | bigint | boolean | null | undefined;

/**
 * Where a slot does not match its field, the expected type becomes a sentence, so that the compiler's error prints it.
 */
type Agreeing<Instance, M> = {
  [K in keyof M]: string extends K
    ? unknown
    : K extends keyof Instance
      ? unknown extends Infer<M[K]>
        ? unknown
        : [Infer<M[K]>] extends [Instance[K]]
          ? [Extract<Instance[K], Primitive>] extends [Infer<M[K]> | (0 extends 1 & Instance[K] ? unknown : never)]
            ? unknown
            : "the field may hold what this slot cannot save; for null or undefined, add .nullable() or .optional()"
          : "this slot may restore what the field cannot hold; for 0, add .nonZero(), .nullable() or .optional()"
      : "the class has no such public field; t.class<Class>(…) turns this check off";
};

/** `members` may be a function, for a class that refers to itself or to a later one. */
export function classSlot<Instance extends object, M extends Slots = Slots>(
  maker: { readonly prototype: Instance; readonly name: string } & (abstract new (...args: never) => Instance),
  members: (M | (() => M)) & NoInfer<Agreeing<Instance, M> | (() => Agreeing<Instance, M>)>,
  { name, formerly, base, program, create, is }: ClassOptions<NoInfer<Instance>> = {},
): ClassSlot<Instance> {
  const hostClass = new HostClass(maker, create, is);
  if (name === undefined && !isIdentifier(hostClass.name)) {
    fail("declaration", `a class named ${quote(String(hostClass.name))} needs the option name`);
  }
  const baseStruct = base && typeOf(base).struct;
  const basePrototype = baseStruct?.hostClass?.prototype;
  if (base && !(basePrototype && Object.prototype.isPrototypeOf.call(basePrototype, hostClass.prototype))) {
    fail("declaration", `the base of class ${hostClass.name} must be the t.class of a class that it extends`);
  }
  const struct = new StructType({
    name: name ?? hostClass.name,
    program,
    base: baseStruct,
    formerNames: formerly,
    hostClass,
    ownMembers: () => membersOf(members),
  });
  return new ClassSlot(new LpcType({ kind: "struct", struct, ...neverZero(emptyInstances(struct)) }));
}

/** Makes default instances. A non-nullable member that refers back to the class gets the instance being made. */
function emptyInstances(struct: StructType): () => LpcStruct {
  let underWay: LpcStruct | undefined;
  return () => {
    if (underWay) return underWay;
    underWay = struct.shape.blank();
    try {
      return struct.shape.fill(underWay, struct.valuesFrom({}, underWay));
    } finally {
      underWay = undefined;
    }
  };
}
