// Implements the save option `exact`, which refuses to save anything that would otherwise be left out.
import { SavefileError } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { quote } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import { declarationOf } from "../../schema/declared-shape.js";
import type { Program } from "../../schema/program.js";
import type { LpcType } from "../../schema/type.js";
import { describeValue, FOREIGN, kindOf, LITERAL } from "../../values/kind.js";
import { WideMapping, widthOf } from "../../values/mapping.js";
import { isDate, isMap, isSet } from "../../values/realm.js";
import { shapeOf } from "../../values/struct.js";
import { Lower } from "./lower.js";

const NOSAVE = "declare it, with .nosave() if no file is to hold it";

export function refuseUndeclared(program: Program<object>, state: object): void {
  const declared = new Set(program.variables.map(({ key }) => key));
  const strays = guard("the state could not be read", () => Object.keys(state)).filter((key) => !declared.has(key));
  if (strays.length === 0) return;
  const problem = `is not declared in ${program.name}, and would be left out; ${NOSAVE}`;
  throw new SavefileError(strays.map((path) => ({ code: "loss", message: `${path} ${problem}`, path })));
}

export class ExactLower extends Lower {
  private readonly examined = new Set<object>();

  protected override value(value: unknown, type: LpcType, converterKey?: string): unknown {
    const { conversion } = type.spec;
    // A converter written by the host decides for itself what to keep, so its input is not examined.
    const isOurs = !conversion || (conversion.name !== undefined && !conversion.isJsonLike);
    if (typeof value === "object" && value !== null && isOurs && addIfNew(this.examined, value)) {
      const problem = this.leftOutOf(value, type);
      if (problem) this.refuse("loss", problem, {});
    }
    return super.value(value, type, converterKey);
  }

  private leftOutOf(value: object, type: LpcType): string | undefined {
    const { scope } = this;
    if (isMap(value) && [...value.keys()].some((key) => this.isLeftOut(key, type.key ?? type.untyped))) {
      return "has a live object as a key, and its entry would be left out";
    }
    if (Array.isArray(value) || isMap(value) || isSet(value) || isDate(value)) return leftOutOfBuiltIn(value);
    const shape = shapeOf(value);
    const isHostValue = (kindOf(value) & (LITERAL | FOREIGN)) !== 0;
    const struct = shape ? declarationOf(shape) : isHostValue ? scope.classOf(value, type) : undefined;
    if (!struct) {
      const isLost = isHostValue && scope.isObject(value) && this.standInFor(value) === undefined;
      return isLost ? "holds a live object, which would be saved as 0" : undefined;
    }
    // An instance from before a reload is also saved with the members that are declared now.
    const today = shape && scope.resolve(shape, type);
    const isDeclared = (key: string): boolean =>
      struct.hasMember(key) ||
      Boolean(today?.hasMember(key) || struct.hostClass?.transients.some(({ name }) => name === key));
    const stray = Object.keys(value).find((key) => !isDeclared(key));
    if (stray === undefined) return undefined;
    const problem = `has the property ${quote(stray)}, which is no member of struct ${struct.name} and would be left out`;
    return struct.hostClass ? `${problem}; ${NOSAVE}` : problem;
  }
}

function leftOutOfBuiltIn(value: object): string | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === WideMapping.prototype || (isMap(value) && widthOf(value) !== 1)) return undefined;
  // In every realm, a built-in class's prototype inherits directly from `Object.prototype`. A longer chain means a
  // subclass.
  const above = prototype && Object.getPrototypeOf(prototype);
  if (above && Object.getPrototypeOf(above) !== null) {
    const name = value.constructor?.name || "a subclass";
    return `holds ${describeValue(value)} of the class ${name}, which would come back without that class; a converter can keep it`;
  }
  // An array's indices come first among its keys, so only the last key needs checking.
  const stray = Object.keys(value).at(-1);
  if (stray === undefined || (Array.isArray(value) && /^\d+$/.test(stray))) return undefined;
  return `has the property ${quote(stray)}, which would be left out`;
}
