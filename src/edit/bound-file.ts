// A savefile together with its program. It alone says which variable a line goes to, what is declared at a path,
// and what a restore or the real driver would make of the file.

import type { Dialect } from "../dialects/dialect.js";
import { MIGRATE } from "../dialects/judge.js";
import type { LimitsByDialect } from "../dialects/table.js";
import type { Issue } from "../issues/error.js";
import type { Finding } from "../issues/findings.js";
import { droppedNames, formerNames } from "../persist/restore/dropped.js";
import { Restoration, type RestoreOptions } from "../persist/restore/restore.js";
import { type Savefile, savefileOf } from "../persist/savefile.js";
import { openSource, type Source } from "../savefile/open.js";
import { type Reading, read } from "../savefile/read.js";
import { asIssue, isForDriver, mismatchOf, type Objection, verdictOn } from "../savefile/verdict.js";
import type { Program, Variable } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import { MIXED } from "../schema/type.js";
import { type Parsed, parseSound } from "../text/grammar/parse.js";
import { UTF8 } from "../text/source/codec.js";
import { type CloneRules, deepCopy } from "../values/clone.js";
import { CLASS_SHAPE, StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct, LpcValue, Named, SavedVariable } from "../values/value.js";
import { declarations, destinations } from "./destinations.js";
import { Location } from "./location.js";
import type { Shape } from "./shapes/shape.js";
import { unusualIn } from "./shapes/unusual.js";
import { SKIP, Visitor } from "./visitor.js";

export interface CheckOptions extends RestoreOptions {
  /** The program that the file belongs to. Without it, no name and no type is checked. */
  program?: Program<object>;
  /** False leaves out the warnings of text that the driver would reject or misread. */
  driverCheck?: boolean;
  /** @internal */
  limitsByDialect?: LimitsByDialect;
  /** What is usual in the other files of this one's kind. @internal */
  shapeOf?(file: Pick<BoundFile, "source" | "program">): Shape | undefined;
}

export interface Checked {
  errors: Issue[];
  warnings: Issue[];
}

/** What a restore would say of the values. The grammar has not been asked for their lines yet. */
export interface RestoreFindings {
  errors: Finding[];
  warnings: Finding[];
  /** What was found under a former name, which no driver knows. */
  renamed: Finding[];
}

/** Its values are never changed. A change works on a copy. */
export class BoundFile {
  readonly program: Program<object> | undefined;
  readonly dialect: Dialect;
  readonly visitor: Visitor;
  #savefile: Savefile | undefined;

  /** Throws if the text does not read. A caller that has opened or read it already passes that on. */
  constructor(
    readonly input: string | Uint8Array,
    readonly options: CheckOptions,
    readonly source: Source = openSource(input, options),
    readonly reading: Reading = read(source),
    savefile?: Savefile,
  ) {
    this.program = options.program;
    this.dialect = source.dialect;
    this.visitor = new Visitor(new Scope(options.program, options.host), source.limits.depth);
    this.#savefile = savefile;
  }

  get bytes(): Uint8Array {
    return typeof this.input === "string" ? UTF8.encode(this.input) : this.input;
  }

  get lines(): readonly SavedVariable[] {
    return this.reading.variables;
  }

  /** The file's form, and its variables. */
  get savefile(): Savefile {
    this.#savefile ??= savefileOf(this.source, this.reading, this.options.codec);
    return this.#savefile;
  }

  /** The grammar's tree, whose containers are parsed when a path leads into them. */
  get parsed(): Parsed {
    this.reading.parsed ??= parseSound(this.source);
    return this.reading.parsed;
  }

  get isReadable(): boolean {
    return this.source.header.style === "readable";
  }

  /** The variable that each line goes to, of these or of the file's own. */
  destinations(lines: readonly { name: string }[] = this.lines): (Variable | undefined)[] {
    return destinations(lines, this.program, this.dialect);
  }

  /** Where a walk or a path starts: each line's value, with its declared type. */
  roots(lines: readonly Named[] = this.lines): Location[] {
    const declared = declarations(lines, this.program, this.dialect);
    const [totals, counts] = [new Map<string, number>(), new Map<string, number>()];
    for (const { name } of lines) totals.set(name, (totals.get(name) ?? 0) + 1);
    return lines.map((line, position) => {
      const { name, value } = line;
      counts.set(name, (counts.get(name) ?? 0) + 1);
      const occurrence = totals.get(name) === 1 ? undefined : counts.get(name);
      const step = { kind: "variable", name, position, occurrence } as const;
      return new Location(value, declared[position]?.type ?? MIXED, step, undefined, [line, "value"]);
    });
  }

  /**
   * The same file, whose classes have the member names of their declarations. Nothing is checked or dropped.
   * With `guesses`, so has a class in an untyped slot that only one declaration fits. That is for a reader's eyes.
   */
  named(guesses = false): BoundFile {
    if (!this.program || !this.dialect.byPosition) return this;
    const variables = copyOfLines(this.lines);
    const guessed = this.nameClasses(this.roots(variables), guesses);
    const reading = { ...this.reading, variables, shared: undefined };
    const file = new BoundFile(this.input, this.options, this.source, reading, { ...this.savefile, variables });
    for (const name of guessed) file.visitor.guessed.add(name);
    return file;
  }

  /** A copy of one value, with its classes named. */
  namedValue(location: Location, guesses = false): LpcValue {
    if (!this.program || !this.dialect.byPosition) return location.value as LpcValue;
    const copy = location.holding(deepCopy(location.value));
    this.nameClasses([copy], guesses);
    return copy.value as LpcValue;
  }

  /** Gives the names that rest on a guess. */
  private nameClasses(roots: readonly Location[], guesses: boolean): Set<string> {
    const guessed = new Set<string>();
    const mayGuess = guesses && !!this.program?.structs.length;
    const shapes = new Map<object, StructShape>();
    const name = (location: Location, isInGuess: boolean): boolean | typeof SKIP => {
      const { value, type } = location;
      if ((type === MIXED && !mayGuess) || typeof value !== "object") return SKIP;
      const shape = shapeOf(value as object);
      if (!shape?.isClass) return isInGuess;
      const struct = type.soleStruct ?? (mayGuess ? this.visitor.guessClass(location) : undefined);
      if (!struct) return isInGuess;
      const values = shape.valuesOf(value as LpcStruct);
      // With another count of values, which value is which member is a guess, so they stay unnamed.
      if (values.length !== struct.members.length) return SKIP;
      if (!shapes.has(struct)) shapes.set(struct, new StructShape(struct.name, struct.program, struct.shape.members));
      shapes.get(struct)?.adopt(value as object, values);
      const isGuess = isInGuess || !type.soleStruct;
      if (isGuess) guessed.add(struct.name);
      return isGuess;
    };
    this.visitor.walk(roots, false, name, true);
    return guessed;
  }

  /** For working out a restore of these lines, or of the file's own. Nothing is assigned. */
  restoration(lines?: SavedVariable[]): Restoration {
    // A program's numbered migrations change the values that they are given.
    const variables = lines ?? (this.program?.versionings.length ? copyOfLines(this.lines) : undefined);
    const reading = variables ? { ...this.reading, variables, shared: undefined } : this.reading;
    return new Restoration(this.source, this.source.header.isSingle, reading);
  }

  findings(checkTypes = this.options.checkTypes): RestoreFindings {
    const { program } = this;
    if (!program) return { errors: [], warnings: [], renamed: [] };
    const { errors, warnings, reporter } = this.restoration(this.withoutGuesses()).bind(program, {
      ...this.options,
      checkTypes,
    }).lift;
    const ofReport = reporter.report.warnings.map((issue) => ({ issue, steps: [] }));
    return {
      errors: errors.list,
      warnings: [...warnings.list, ...ofReport, ...droppedNames(reporter, program, this.dialect)],
      renamed: formerNames(reporter),
    };
  }

  /** The lines as a driver finds them, whose classes in untyped slots have no names. Undefined if none was guessed. */
  private withoutGuesses(): SavedVariable[] | undefined {
    const { guessed } = this.visitor;
    if (guessed.size === 0) return undefined;
    const variables = copyOfLines(this.lines);
    this.visitor.walk(this.roots(variables), undefined, ({ value, type }) => {
      const shape = typeof value === "object" && value !== null ? shapeOf(value) : undefined;
      if (shape && guessed.has(shape.name) && !type.soleStruct)
        CLASS_SHAPE.adopt(value as object, shape.valuesOf(value as LpcStruct));
      return undefined;
    });
    return variables;
  }

  /** Gives each finding its line and column. */
  place(findings: readonly Finding[]): Issue[] {
    return new Restoration(this.source, this.source.header.isSingle, this.reading).place(findings);
  }

  /** Whether a driver is going to read the file. */
  get isForDriver(): boolean {
    return isForDriver(this.source, this.options);
  }

  /** What the driver would reject or misread. `isOurs`: we have just written the text, so no driver has vouched for it. */
  objections(isOurs = false): Objection[] {
    // A builder's program runs on this library, which knows its former names.
    const program = this.program?.isFromSource ? this.program : undefined;
    const driverLimits = this.options.limitsByDialect?.[this.source.header.dialect];
    return verdictOn(this.source, { program, isOurs, driverLimits, hasEncoding: this.options.codec !== undefined });
  }

  /** What a restore would say, and what the real driver would. */
  check(asksDriver = this.isForDriver): Checked {
    const findings = this.findings();
    const errors = this.place(findings.errors);
    const shape = this.options.shapeOf?.(this);
    const told = new Set([...findings.errors, ...findings.warnings].map(({ issue }) => issue.path));
    const unusual = shape ? unusualIn(this, shape).filter(({ issue }) => !told.has(issue.path)) : [];
    const warnings = this.reading.warnings.concat(this.place([...findings.warnings, ...unusual]));
    if (!asksDriver) return { errors, warnings };
    const refused = new Set(errors.map(({ line, column }) => `${line}:${column}`));
    const objections = this.objections().filter(({ line, column }) => !refused.has(`${line}:${column}`));
    const dropped = this.place(this.program?.isFromSource ? findings.renamed : []).map(
      ({ message, ...place }): Issue => {
        return { ...place, ...mismatchOf(this, `would drop ${message}`, MIGRATE) };
      },
    );
    return { errors, warnings: warnings.concat(objections.map(asIssue), dropped) };
  }
}

/** The copies share what the lines shared. */
export function copyOfLines<Line extends Named>(lines: readonly Line[], rules?: CloneRules): Line[] {
  const values = deepCopy(
    lines.map(({ value }) => value),
    rules,
  ) as unknown[];
  return lines.map((line, position) => ({ ...line, value: values[position] }));
}
