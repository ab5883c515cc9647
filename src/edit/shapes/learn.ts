// Counts what many files have at each place, and then keeps what is usual.
import type { BoundFile } from "../bound-file.js";
import { type Contents, contentsOf, contentsOfFile, firstVisits } from "./contents.js";
import { DEEPEST, kindNameOf, LEAST_FILES, type Shape } from "./shape.js";

/** Past this many keys, the rare ones of a mapping are forgotten, so that memory follows the shapes. */
const MOST_KEYS = 4000;
/** A mapping has fixed keys if those that a tenth of its files have make up this share of all its entries. */
const SHARE_OF_FIXED = 0.25;

/** A count of files. Each adds 1, however often it is met. */
class Count {
  files = 0;
  private last = -1;
  /** The first few files. A sum of counts may have one file many times, so only these tell whether it is evidence. */
  private readonly witnesses: number[] = [];

  get isEvidence(): boolean {
    return this.witnesses.length >= LEAST_FILES;
  }

  meet(file: number): void {
    if (this.last === file) return;
    this.files++;
    this.last = file;
    this.witness(file);
  }

  add(other: Count): void {
    this.files += other.files;
    for (const file of other.witnesses) this.witness(file);
  }

  private witness(file: number): void {
    if (!this.isEvidence && !this.witnesses.includes(file)) this.witnesses.push(file);
  }
}

class Tally extends Count {
  readonly kinds = new Map<string, Count>();
  keys: Map<string, Tally> | undefined;
  each: Tally | undefined;
  /** The values of the keys that have been forgotten. */
  forgotten: Tally | undefined;
  /** Some of its keys are names in the code. A mapping may stand at the same place in other files. */
  hasNames = false;
  /** Its own key is a name in the code, and never data. */
  isName = false;

  kind(name: string): Count {
    return this.kinds.get(name) ?? (this.kinds.set(name, new Count()).get(name) as Count);
  }

  key(name: string): Tally {
    this.keys ??= new Map();
    const known = this.keys.get(name);
    if (known) return known;
    if (this.keys.size >= MOST_KEYS && !this.hasNames) this.forgetRareKeys(this.keys);
    return this.keys.set(name, new Tally()).get(name) as Tally;
  }

  private forgetRareKeys(keys: Map<string, Tally>): void {
    this.forgotten ??= new Tally();
    for (const [name, tally] of [...keys].sort(([, a], [, b]) => b.files - a.files).slice(MOST_KEYS / 2)) {
      this.forgotten.absorb(tally);
      keys.delete(name);
    }
  }

  absorb(other: Tally): void {
    this.add(other);
    this.hasNames ||= other.hasNames;
    this.isName ||= other.isName;
    for (const [name, count] of other.kinds) this.kind(name).add(count);
    for (const [name, tally] of other.keys ?? []) this.key(name).absorb(tally);
    for (const part of ["each", "forgotten"] as const) {
      if (!other[part]) continue;
      this[part] ??= new Tally();
      this[part].absorb(other[part]);
    }
  }
}

export class Learner {
  private readonly root = new Tally();

  get files(): number {
    return this.root.files;
  }

  add(file: BoundFile): void {
    const number = this.root.files;
    const isFirstVisit = firstVisits(file);
    const count = (tally: Tally, value: unknown, depth: number, isInString: boolean): void => {
      tally.meet(number);
      const kind = kindNameOf(value);
      if (kind) tally.kind(kind).meet(number);
      const contents = depth < DEEPEST && isFirstVisit(value, isInString) ? contentsOf(value, file) : undefined;
      if (contents) countAll(tally, contents, depth + 1, isInString || kind === "string");
    };
    const countAll = (tally: Tally, contents: Contents, depth: number, isInString: boolean): void => {
      const each = (): Tally => (tally.each ??= new Tally());
      if (contents.kind === "elements") for (const value of contents.values) count(each(), value, depth, isInString);
      else {
        const areNames = contents.kind !== "keys";
        tally.hasNames ||= areNames;
        for (const [key, value] of contents.entries) {
          const inner = typeof key === "string" ? tally.key(key) : each();
          inner.isName ||= areNames;
          count(inner, value, depth, isInString);
        }
      }
    };
    this.root.meet(number);
    countAll(this.root, contentsOfFile(file), 0, false);
  }

  /** Every key of the files so far, however rare, and no kinds. */
  everyKey(tally = this.root): Shape {
    const keys = tally.keys && new Map(Array.from(tally.keys, ([name, inner]) => [name, this.everyKey(inner)]));
    return { files: tally.files, kinds: new Map(), keys, each: tally.each && this.everyKey(tally.each) };
  }

  /** It uses the counts up. `isData` tells a key that names a player or a room. */
  usual(isData: (key: string) => boolean, tally = this.root, most = tally.files): Shape | undefined {
    // Counts that were added up over several keys may have one file more than once.
    const files = Math.min(tally.files, most);
    if (!tally.isEvidence) return undefined;
    const counts = Array.from(tally.kinds, ([name, count]) => [name, Math.min(count.files, files)] as const);
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    const usual = counts.filter(([, count]) => count >= LEAST_FILES || count >= total / 10);
    const withKind = new Count();
    for (const count of tally.kinds.values()) withKind.add(count);
    const shape: Shape = { files, kinds: new Map(withKind.isEvidence ? usual : []) };
    const keys = [...(tally.keys ?? [])];
    const isFixed = hasFixedKeys(tally, isData);
    if (tally.hasNames || isFixed) {
      // A key that most files have is fixed, even if a player has taken it for a name.
      const isFixedKey = (name: string, inner: Tally): boolean =>
        isFixed && !name.startsWith("/") && (inner.files > files / 2 || !isData(name));
      const kept = keys.filter(([name, inner]) => inner.isName || isFixedKey(name, inner));
      const shapes = kept.map(([name, inner]) => [name, this.usual(isData, inner, files)] as const);
      shape.keys = new Map(shapes.filter((entry): entry is [string, Shape] => entry[1] !== undefined));
    } else {
      for (const inner of [tally.forgotten, ...keys.map(([, inner]) => inner)]) {
        tally.each ??= inner && new Tally();
        if (inner) tally.each?.absorb(inner);
      }
    }
    shape.each = tally.each && this.usual(isData, tally.each, files);
    return shape;
  }
}

function hasFixedKeys(
  { keys = new Map<string, Tally>(), forgotten }: Tally,
  isData: (key: string) => boolean,
): boolean {
  const counts = [...keys].flatMap(([name, { files, isName, isEvidence }]) =>
    isName ? [] : { name, files, isEvidence },
  );
  const sum = (some: typeof counts): number => some.reduce((total, { files }) => total + files, 0);
  const least = counts.reduce((most, { files }) => Math.max(most, files), 0) / 10;
  const common = counts.filter(({ files, isEvidence }) => isEvidence && files >= least);
  const entries = sum(counts) + (forgotten?.files ?? 0);
  return (
    common.length > 0 &&
    sum(common) >= SHARE_OF_FIXED * entries &&
    sum(common.filter(({ name }) => isData(name))) <= sum(common) / 2
  );
}
