// JavaScript has one kind of number, and lets any property be set on anything. This makes LPC of what a script left.
import type { NewLine } from "../../edit/alterations.js";
import type { BoundFile } from "../../edit/bound-file.js";
import type { Location } from "../../edit/location.js";
import { SKIP } from "../../edit/visitor.js";
import { SavefileError } from "../../issues/error.js";
import { Findings, type PathSource } from "../../issues/findings.js";
import { quote } from "../../issues/quote.js";
import { isInert } from "../../values/inert.js";
import { ARRAY, FLOAT, FOREIGN, kindOf, typeNameOf, withArticle } from "../../values/kind.js";
import { keyIdentity, type Mapping, rowOf, widen, widthOf } from "../../values/mapping.js";
import { floatValue, intValue } from "../../values/number.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import type { Named } from "../../values/value.js";

/** By index, by member, or by a key's identity. A mapping has a row for each. */
type Contents = Map<unknown, unknown>;

/** Gives what stood at a place in a container before the script ran. */
type Earlier = (location: Location) => unknown;

const NOTHING: Contents = new Map();
const INDEX = /^\d+$/;

const isFloat = (value: unknown): boolean => kindOf(value) === FLOAT;

function contentsOf(value: object): Contents {
  if (isInert(value)) return contentsOf(value.parts);
  if (Array.isArray(value)) return new Map(value.entries());
  if (!(value instanceof Map)) return new Map(Object.entries(value));
  return new Map(Array.from(value, ([key, entry]) => [keyIdentity(key), rowOf(value, entry).slice()]));
}

/** `new Map(wide)` has the rows and not the width. A `width` of 1 says that the rows are meant as arrays. */
function inheritWidth(mapping: Mapping & { width?: unknown }, width: number): void {
  if (mapping.width === 1) delete mapping.width;
  else if (width !== 1 && mapping.width === undefined) {
    if ([...mapping.values()].every((row) => Array.isArray(row) && row.length === width)) widen(mapping, width);
  }
}

export class Settler {
  /** The names that the script gave to members. */
  readonly newMembers = new Set<string>();
  private readonly errors = new Findings();
  private readonly values: readonly unknown[];
  private readonly before = new Map<unknown, Contents>();
  /** Floats past 2^53, which cannot be told from ints that have lost digits. */
  private readonly largeFloats = new Set<number>();

  /** To be made before the script runs. `named` gains the shapes of the classes whose members it changes. */
  constructor(
    private readonly file: BoundFile,
    lines: readonly Named[],
    private readonly named: Map<StructShape, StructShape>,
    private readonly adviceOnNothing: string,
  ) {
    this.values = lines.map(({ value }) => value);
    file.visitor.walk(file.roots(lines), undefined, ({ value }) => {
      if (Number.isInteger(value) && isFloat(value)) this.largeFloats.add(value as number);
      if (kindOf(value) >= ARRAY) this.before.set(value, contentsOf(value as object));
    });
  }

  /** Changes the lines in place. It throws at all that is no LPC. */
  settle(lines: readonly NewLine[]): void {
    const { file, values, errors } = this;
    const ofLine: Earlier = ({ linePosition = -1 }) => values[lines[linePosition]?.position ?? -1];
    file.visitor.walk(file.roots(lines), ofLine, (location, earlier) => this.value(location, earlier(location)));
    if (errors.list.length > 0) throw new SavefileError(errors.issues);
  }

  private value(location: Location, was: unknown): Earlier | typeof SKIP {
    const { value } = location;
    if (value === undefined || value === null || Number.isNaN(value)) return this.refuseNothing(location, value);
    if (kindOf(value) === FOREIGN)
      return this.refuse(location, `is ${withArticle(typeNameOf(value))} after the script, which LPC lacks`);
    if (typeof value === "number") location.replace(this.number(location, value, was));
    if (typeof value === "bigint") location.replace(intValue(value));
    if (kindOf(value) < ARRAY) return SKIP;
    const old = this.before.get(value) ?? this.before.get(was) ?? NOTHING;
    if (Array.isArray(value)) return this.array(location, value, old);
    if (value instanceof Map) return this.mapping(location, value, old, this.before.has(value) ? undefined : was);
    return isInert(value) ? ({ cell }) => old.get(cell?.[1]) : this.struct(location, value as object, old);
  }

  private number(location: Location, value: number, was: unknown): unknown {
    const { type } = location;
    if (Object.is(value, was) || !Number.isInteger(value)) return value;
    if (type.wantsFloat || (isFloat(was) && type.accepts & FLOAT)) return floatValue(value);
    if (!Number.isSafeInteger(value) && !this.largeFloats.has(value))
      this.refuse(location, "is past 2^53 after the script, where a number loses digits; work it out with BigInt");
    // Adding 0 undoes the sign of -0.
    return value + 0;
  }

  private array(location: Location, array: unknown[], old: Contents): Earlier | typeof SKIP {
    const stray = Object.keys(array).find((key) => !INDEX.test(key));
    if (stray !== undefined)
      this.refuse(location, `is an array, so the script cannot give it the property ${quote(stray)}`);
    // A script may have made a gap of any length, so the walk must not go into it.
    const index = array.indexOf(undefined);
    if (index >= 0)
      return this.refuseNothing({ steps: () => [...location.steps(), { kind: "index", index }] }, undefined);
    const [earlier, present] = [new Set(old.values()), new Set(array)];
    const floatsOnly = [...earlier].every(isFloat) ? old.get(0) : undefined;
    return ({ value, cell }) => {
      const was = old.get(cell?.[1]);
      // An int that has moved to the place of a float is still an int.
      const hasMoved = earlier.has(value) && present.has(was);
      return array.length === old.size && !hasMoved ? was : floatsOnly;
    };
  }

  private mapping(location: Location, mapping: Mapping, old: Contents, replaced: unknown): Earlier | typeof SKIP {
    if (replaced instanceof Map) inheritWidth(mapping, widthOf(replaced));
    const width = widthOf(mapping);
    const stray = Object.keys(mapping).find((key) => key !== "width" || width === 1);
    if (stray !== undefined) this.refuse(location, `is a Map, so the script must use .set(${quote(stray)}, …) on it`);
    if (width !== 1 && [...mapping.values()].some((row) => !Array.isArray(row) || row.length !== width))
      return this.refuse(location, `has the width ${width}, so the script must give each key an array of that length`);
    return ({ step, value }) =>
      step?.kind === "entry" ? (old.get(keyIdentity(step.key)) as unknown[] | undefined)?.[step.column ?? 0] : value;
  }

  private struct(location: Location, record: object, old: Contents): Earlier | typeof SKIP {
    const shape = shapeOf(record);
    const names = Object.keys(record);
    if (shape && !shape.members && names.some((name, position) => name !== `${position}`))
      return this.refuse(
        location,
        "has no member names, so the script must go by [0], [1] and so on; its program, or --from, names them",
      );
    if (!shape && !location.type.soleStruct)
      return this.refuse(
        location,
        "is a plain object after the script, where no struct is declared; use a Map, or change the old struct",
      );
    const inFile = shape && this.named.get(shape);
    if (inFile) this.named.set(shape.presentShapeOf(record), inFile);
    for (const name of names) if (!old.has(name)) this.newMembers.add(name);
    return ({ cell }) => old.get(`${cell?.[1]}`);
  }

  private refuseNothing(place: PathSource, value: unknown): typeof SKIP {
    return this.refuse(
      place,
      `is ${value} after the script${value === null ? "; LPC has 0 for that" : this.adviceOnNothing}`,
    );
  }

  private refuse(place: PathSource, problem: string): typeof SKIP {
    this.errors.add(place, "unsavable", problem);
    return SKIP;
  }
}
