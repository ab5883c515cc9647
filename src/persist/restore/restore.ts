import { fail, type Issue, leniently, SavefileError, START_OF_FILE } from "../../issues/error.js";
import type { Finding } from "../../issues/findings.js";
import { tellWarnings } from "../../issues/guard.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { openSource, type ReadOptions, refuseSingle, type Source } from "../../savefile/open.js";
import { type Reading, read } from "../../savefile/read.js";
import type { Program } from "../../schema/program.js";
import { MIXED } from "../../schema/type.js";
import { placeFindings } from "../../text/grammar/locate.js";
import { parseSound } from "../../text/grammar/parse.js";
import { forgetLastMatch } from "../../text/spelling/strings.js";
import type { LpcValue } from "../../values/value.js";
import { checkArguments, type Receiver } from "../arguments.js";
import { assign } from "./assign.js";
import { type Binding, type BindOptions, bind, createLift, zerosOf } from "./bind.js";
import { bindDirectly } from "./direct.js";
import type { Lift } from "./lift.js";
import { type Line, searchNamesakes } from "./lines.js";
import type { RestoreReport } from "./report.js";

export interface RestoreOptions extends ReadOptions, BindOptions {
  /** In a dialect that leaves zeros out, a variable with no line keeps its value instead of becoming 0. */
  keepMissing?: boolean;
}

export interface RestoreValueOptions extends ReadOptions, Omit<BindOptions, "allowNewer"> {
  /** Declares the structs that the value may hold. */
  program?: Program<object>;
  onWarning?(warning: Issue): void;
}

/** A savefile that has been read for a restore, and that can give the line and column of a finding. */
export class Restoration {
  private origins: readonly (number | undefined)[] | undefined;

  constructor(
    readonly source: Source,
    private readonly isSingle = source.header.isSingle,
    readonly reading: Reading = read(source, isSingle),
  ) {}

  /** A one-pass reader keeps no positions, so the full parser reads the text again when one is needed. */
  place(findings: readonly Finding[]): Issue[] {
    if (findings.length === 0) return [];
    this.reading.parsed ??= leniently(() => parseSound(this.source, this.isSingle));
    if (!this.reading.parsed) return findings.map(({ issue }) => issue);
    const { origins, source } = this;
    if (!origins) return placeFindings(findings, source, this.reading.parsed);
    const moved = findings.map(({ steps: [first, ...rest], issue }): Finding => {
      const position = first?.kind === "variable" ? origins[first.position ?? -1] : undefined;
      return { steps: first && position !== undefined ? [{ ...first, position } as typeof first, ...rest] : [], issue };
    });
    return placeFindings(moved, source, this.reading.parsed).map((placed, index) =>
      moved[index]?.steps.length ? placed : (findings[index] as Finding).issue,
    );
  }

  /** `origins` has, for each variable, the position of the text's line that still holds its value. */
  replaceVariables(variables: Reading["variables"], origins: readonly (number | undefined)[]): void {
    this.reading.variables = variables;
    this.reading.shared = undefined;
    this.origins = origins;
  }

  warningsOf({ warnings, reporter }: Lift): Issue[] {
    return this.reading.warnings.concat(this.place(warnings.list), reporter.report.warnings);
  }

  /** Throws the restore's errors if there are any, and otherwise returns the report. */
  conclude(lift: Lift): RestoreReport {
    if (lift.errors.list.length > 0) throw new SavefileError(this.place(lift.errors.list), { cause: lift.cause });
    return { ...lift.reporter.report, warnings: this.warningsOf(lift) };
  }

  /** Works out the whole restore, and assigns nothing. */
  bind(program: Program<object>, options: RestoreOptions): Binding {
    const { source, reading } = this;
    refuseSingle(source);
    if (reading.variables.length === 0 && source.header.bodyStart === 0 && !source.syntax.mayBeEmpty) {
      fail("not-a-savefile", "the file is empty", START_OF_FILE);
    }
    const { dialect } = source;
    const lines = reading.variables.map(({ name, value }, position): Line => ({ name, value, position }));
    searchNamesakes(lines, program, dialect);
    const input = { lines, variables: dialect.savedVariables(program), shared: reading.shared };
    return bind(program, { ...input, ...zerosOf(dialect, options) }, options, createLift(program, options));
  }
}

function reading<T>(work: () => T): T {
  try {
    return withinEngineLimits(work);
  } finally {
    forgetLastMatch();
  }
}

/** Restores the variables of `state` from a savefile. If it throws, `state` is as it was. */
export function restoreObject<S extends object, Into extends Partial<S> = Partial<S>>(
  program: Program<S>,
  state: Receiver<S, Into>,
  input: string | Uint8Array,
  options?: RestoreOptions,
): RestoreReport;
/** @deprecated A field of this state cannot hold all that its slot restores. For 0, give the slot `nonZero()` or `nullable()`. */
export function restoreObject<S extends object>(
  program: Program<S>,
  state: NoInfer<Partial<S>>,
  input: string | Uint8Array,
  options?: RestoreOptions,
): RestoreReport;
export function restoreObject(
  program: Program<object>,
  state: object,
  input: string | Uint8Array,
  options: RestoreOptions = {},
): RestoreReport {
  checkArguments(program, state);
  return reading(() => {
    let binding = bindDirectly(program, input, options);
    let report = binding?.lift.reporter.report;
    if (!binding || !report) {
      const restoration = new Restoration(openSource(input, options));
      binding = restoration.bind(program, options);
      report = restoration.conclude(binding.lift);
    }
    assign(program, state, binding);
    return report;
  });
}

/** The inverse of `saveValue`. A struct in the value needs the program, or a host, that declares it. */
export function restoreValue(input: string | Uint8Array, options: RestoreValueOptions = {}): LpcValue {
  return reading(() => {
    const lift = createLift(options.program, options);
    const restoration = new Restoration(openSource(input, { ...options, expectsValue: true }), true);
    lift.expectSharing(restoration.reading.shared);
    lift.trail.start("", 0);
    const value = lift.variable("", restoration.reading.variables[0]?.value, MIXED);
    lift.finish();
    tellWarnings(restoration.conclude(lift).warnings, options);
    return value as LpcValue;
  });
}
