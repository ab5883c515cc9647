// The messages for a value that does not fit its slot, with advice on which type would accept it.

import type { Issue } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import { withRemedy } from "../issues/notes.js";
import { abbreviate, quote } from "../issues/quote.js";
import * as Kind from "../values/kind.js";
import { isDate, isFromOtherCopy, isSet, OTHER_COPY } from "../values/realm.js";
import type { StructShape } from "../values/struct.js";
import type { Scope } from "./scope.js";
import type { LpcType } from "./type.js";

export type Problem = [problem: string, details: Partial<Issue>];

const MOST_WORDS = 8;

export function mismatch(value: unknown, type: LpcType): Problem {
  const kind = Kind.kindOf(value);
  const details = { expected: `${type}`, found: Kind.typeNameOf(value) };
  if (kind === Kind.FOREIGN && isFromOtherCopy(value)) return [`holds a value that ${OTHER_COPY}`, details];
  const isNone = value === null || value === undefined;
  let declared = spell(type);
  if (isNone) declared += `; ${value === null ? ".nullable()" : ".optional()"} would take it`;
  else if (kind === Kind.ZERO) declared += ", with 0 ruled out";
  else if (kind === Kind.STRING && type.words) declared += didYouMean(value as string, [...type.words]);
  else if (kind === Kind.BIG_INT && type.accepts & Kind.INT) declared = "t.int; t.int64 takes ints past 2^53";
  else if (kind === Kind.BIG_INT && type.wantsFloat) declared += ", and no float equals it";
  else if (kind === Kind.MAPPING && (type.isRecord || type.spec.isJson)) {
    declared += ", a plain object with one value for each string; t.mapping takes a Map";
  } else if (kind === Kind.MAPPING && type.key) declared += " with one value per key";
  return [`holds ${isNone ? value : Kind.describeValue(value)}, but is declared ${declared}`, details];
}

/** Names a type as the builder declares it, where the LPC spelling would hide the difference. */
function spell(type: LpcType): string {
  if (type.spec.isJson) return "t.json";
  if (type.isRecord) return "t.record";
  if (type.spec.items) return `a t.tuple of length ${type.spec.items.length}`;
  if (!type.words) return `${type}`;
  const words = [...type.words].slice(0, MOST_WORDS).map((word) => quote(abbreviate(word)));
  const others = type.alternatives.filter((choice) => !choice.words);
  return [...words, ...(type.words.size > MOST_WORDS ? ["…"] : []), ...others].join("|");
}

/** Describes a host value that its slot could not restore. */
export function unsavable(value: unknown, type: LpcType, scope: Scope): Problem {
  const found =
    typeof value === "bigint" && type.spec.isJson
      ? "bigint"
      : value === undefined
        ? "undefined"
        : Kind.typeNameOf(value);
  const details = { expected: `${type}`, found };
  const held = value === undefined ? found : Kind.withArticle(found);
  if (type.constants?.isToken(value))
    return [`holds ${Kind.describeValue(value)}, which would come back as none`, details];
  if (isFromOtherCopy(value)) return [`holds a value that ${OTHER_COPY}`, details];
  if (scope.classOf(value, type)) {
    return [
      `holds ${held}, but is declared ${spell(type)}; a t.union with its t.class would take it, as would a base`,
      details,
    ];
  }
  const holder = type.spec.isJson ? "t.json cannot give back" : "a savefile cannot hold";
  const advice = adviceFor(value, type, scope);
  return [`holds ${held}, which ${holder}${advice && `; ${advice}`}`, details];
}

function adviceFor(value: unknown, type: LpcType, scope: Scope): string {
  if (typeof value === "boolean") return "t.boolean or t.json would take it";
  if (value === undefined) return "use null, or delete the property";
  if (typeof value === "number" || typeof value === "bigint") return "";
  if (isDate(value)) return "t.date would take it";
  if (isSet(value)) return "t.set would take it";
  if (typeof value !== "object" || value === null) return "a converter or a host hook can take it";
  const structs = type.alternatives.flatMap(({ struct }) => struct ?? []);
  if (Kind.kindOf(value) === Kind.LITERAL) {
    if (structs.length > 1)
      return `its properties do not tell which it is of ${type}, so make it with that one's create()`;
    return "t.record, t.json or t.struct would take it, or use a Map, or make a struct with its create()";
  }
  const name = Kind.typeNameOf(value);
  if (
    type.accepts & Kind.OBJECT &&
    !(type.accepts & Kind.STRUCT) &&
    scope.program?.classes.has(Object.getPrototypeOf(value))
  )
    return "its t.class would take it, or the host's isObject would save it as 0";
  if (scope.program?.structs.some(({ hostClass }) => hostClass?.name === name)) {
    return `another class named ${name} is declared; after a reload of the code, use reloadObject, or give its t.class the option is`;
  }
  const base = structs.find(
    ({ hostClass }) => hostClass && Object.prototype.isPrototypeOf.call(hostClass.prototype, value),
  );
  if (!base) return `t.class(${name}, …) would take it, or a converter or a host hook`;
  return `declare t.class(${name}, …) with the base ${base.name}, and list it under the program's structs`;
}

export function unknownStruct(shape: StructShape, type: LpcType, scope: Scope): Problem {
  const declarer = scope.program ? `${scope.program.name} does not declare` : "no program was given to declare";
  const details = { expected: `${type}`, found: shape.typeName };
  const known = (): string[] => scope.program?.structs.map(({ name }) => name) ?? [];
  return [
    `holds a ${shape.typeName}, which ${declarer}`,
    withRemedy(details, { kind: "struct", name: shape.name, known }),
  ];
}
