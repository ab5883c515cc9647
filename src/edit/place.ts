import { fail } from "../issues/error.js";
import { didYouMean, nearest } from "../issues/nearest.js";
import { formatKey, formatPath, type Step } from "../issues/path.js";
import { quote } from "../issues/quote.js";
import type { LpcValue } from "../values/value.js";
import type { BoundFile } from "./bound-file.js";
import type { Location } from "./location.js";
import { unfold } from "./saved-strings.js";
import { isTransparent } from "./visitor.js";

/** What a command has chosen: a location in a savefile, or in a string of it that holds a saved value. */
export class Place {
  constructor(
    /** Inside a saved string, the file that the string holds. */
    readonly file: BoundFile,
    readonly at: Location,
    /** The place of that string. */
    readonly holder?: Place,
    /** The step of a typed path that led here. */
    readonly typed?: Step,
  ) {}

  /** Another location of the same file. */
  beside(at: Location, typed?: Step): Place {
    return new Place(this.file, at, this.holder, typed);
  }

  steps(): Step[] {
    const own = this.at.steps();
    const last = own.at(-1);
    if (last?.kind === "key" && this.isMembership) own[own.length - 1] = { ...last, kind: "entry" };
    if (!this.holder) return own;
    const [variable, ...rest] = own as [Step, ...Step[]];
    const name = formatPath([variable]);
    return [...this.holder.steps(), ...(name ? [{ kind: "member", name } as const] : []), ...rest];
  }

  /** It leads back here, so no key in it is cut short. */
  get path(): string {
    return formatPath(this.steps(), true);
  }

  /** What `get` gives: also the 0 of a variable that the driver left out. Undefined if there is nothing. */
  get value(): LpcValue | undefined {
    const { at, file } = this;
    if (at.value === undefined) return file.dialect.omitsZeros && this.isDeclaredVariable ? 0 : undefined;
    return this.isMembership ? 1 : file.namedValue(at);
  }

  /** In a mapping of keys only, the value of a key is 1, as `member()` gives it. */
  get isMembership(): boolean {
    return this.at.step?.kind === "key" && this.typed !== undefined && this.typed.kind !== "key";
  }

  get isDeclaredVariable(): boolean {
    const { dialect, program } = this.file;
    const { step } = this.at;
    return step?.kind === "variable" && !!program && dialect.savedVariables(program).byName.has(step.name);
  }

  /** The value behind any quotes and references. */
  behind(): Location {
    let inner = this.at;
    while (isTransparent(inner.value)) inner = this.file.visitor.inside(inner).at(0);
    return inner;
  }

  /** The value inside, if this is a string that holds one saved value. */
  opened(): Place {
    const at = this.behind();
    const saved = at.step?.kind === "key" ? undefined : unfold(this.file, at.value);
    return saved?.source.header.isSingle
      ? new Place(saved, saved.roots()[0] as Location, this.beside(at)).opened()
      : this;
  }

  /** `path` is the whole path, if this place is only on its way. */
  missing(path = formatPath(this.steps())): never {
    return fail("bad-path", `${formatPath(this.steps())} is not in the file${this.hint()}`, { path });
  }

  private hint(): string {
    const { step, parent } = this.at;
    if (step?.kind === "variable")
      return didYouMean(
        step.name,
        this.file.lines.map(({ name }) => name),
      );
    if (!step || !("key" in step) || !(parent?.value instanceof Map)) return "";
    const twin = typeof step.key === "string" ? Number(step.key || Number.NaN) : String(step.key);
    if (parent.value.has(twin)) return `; did you mean ${formatKey(twin)}?`;
    if (typeof step.key !== "string") return "";
    const meant = nearest(
      step.key,
      [...parent.value.keys()].filter((key) => typeof key === "string"),
    );
    return meant === undefined ? "" : `; did you mean ${quote(meant)}?`;
  }
}
