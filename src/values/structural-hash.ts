import { tooDeep } from "../issues/limits.js";
import { isInert } from "./inert.js";
import { FLOAT, kindOf } from "./kind.js";
import { rowOf, widthOf } from "./mapping.js";
import { floatLiteral } from "./number.js";
import { isBytes, isMap } from "./realm.js";
import { shapeOf } from "./struct.js";

type Hash = number | string;

/** The hash of what reaches a cycle, and so has no end to be described from. */
const ENDLESS = "endless";
const LEVELS_OF_A_CYCLE = 6;

/** Gives values of one meaning one number, whatever their order and ids, in time linear in the containers. */
export class StructuralHasher {
  private readonly numbers = new Map<string, number>();
  private readonly strings = new Map<string, number>();
  private readonly exact = new Map<object, Hash>();
  private readonly sketches = Array.from({ length: LEVELS_OF_A_CYCLE + 1 }, () => new Map<object, Hash>());
  private depth = 0;

  constructor(private readonly depthLimit: number) {}

  areSurelyEqual(a: unknown, b: unknown): boolean {
    return Object.is(a, b) || (this.exactly(a) === this.exactly(b) && this.exactly(a) !== ENDLESS);
  }

  /** Equal values get the same. Values that reach a cycle also do if they only differ far down. */
  of(value: unknown, levels = LEVELS_OF_A_CYCLE): Hash {
    const exact = this.exactly(value);
    if (exact !== ENDLESS || levels === 0) return exact;
    const sketches = this.sketches[levels] as Map<object, Hash>;
    const container = value as object;
    if (!sketches.has(container)) {
      sketches.set(
        container,
        this.describe(
          container,
          partsOf(container).map((part) => this.of(part, levels - 1)),
        ),
      );
    }
    return sketches.get(container) as Hash;
  }

  private exactly(value: unknown): Hash {
    if (Number.isSafeInteger(value)) return value as number;
    if (typeof value === "string") return this.number(value, this.strings);
    if (kindOf(value) === FLOAT) return `f${floatLiteral(Number(value))}`;
    if (typeof value !== "object" || value === null) return `i${value ?? 0}`;
    let hash = this.exact.get(value);
    if (hash !== undefined) return hash;
    // A quoted array is one level in a file, and two here.
    if (this.depth++ > 2 * this.depthLimit) tooDeep(this.depthLimit);
    this.exact.set(value, ENDLESS);
    const parts: Hash[] = [];
    for (const part of partsOf(value)) parts.push(this.exactly(part));
    hash = parts.includes(ENDLESS) ? ENDLESS : this.describe(value, parts);
    this.exact.set(value, hash);
    this.depth--;
    return hash;
  }

  private describe(value: object, parts: readonly Hash[]): number {
    if (Array.isArray(value)) return this.number(`[${parts}`);
    if (isBytes(value)) return this.number(`b${value.join()}`);
    if (isInert(value)) return this.number(`#${value.signature}${parts}`);
    const rowLength = isMap(value) ? 1 + widthOf(value) : 2;
    const rows: string[] = [];
    for (let start = 0; start < parts.length; start += rowLength)
      rows.push(parts.slice(start, start + rowLength).join());
    return this.number(
      `${isMap(value) ? `m${rowLength}` : `s${this.exactly(shapeOf(value)?.name)}`} ${rows.sort().join(";")}`,
    );
  }

  /** Never a whole number, since an int is its own hash. */
  private number(description: string, table = this.numbers): number {
    if (!table.has(description)) table.set(description, this.numbers.size + this.strings.size + 0.5);
    return table.get(description) as number;
  }
}

/** A mapping's keys and values, and a struct's names and values, in rows. */
function partsOf(value: object): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (isBytes(value)) return [];
  if (isInert(value)) return value.parts;
  return isMap(value)
    ? Array.from(value, ([key, entry]) => [key, ...rowOf(value, entry)]).flat()
    : Object.entries(value).flat();
}
