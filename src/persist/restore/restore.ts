import { forgetLastMatch, type Reading, read } from "../../dialects/read.js";
import { fail, type Issue, SavefileError } from "../../issues/error.js";
import type { Finding } from "../../issues/findings.js";
import { withinEngineLimits } from "../../issues/limits.js";
import type { Program } from "../../schema/program.js";
import { MIXED } from "../../schema/type.js";
import { placeFindings } from "../../text/grammar/locate.js";
import { parseSource } from "../../text/grammar/parse.js";
import type { PreferShape } from "../../text/grammar/shapes.js";
import { openSource, type ReadOptions, type Source } from "../../text/source/source.js";
import type { LpcValue } from "../../values/value.js";
import { checkArguments } from "../hooks.js";
import { assign } from "./assign.js";
import { type Binding, type BindOptions, bind, createConformer, unknownPolicy } from "./bind.js";
import type { Conformer } from "./conform.js";
import type { RestoreReport } from "./report.js";

export interface RestoreOptions extends ReadOptions, BindOptions {
  /** In a FluffOS file, a variable with no line keeps its value, and does not become 0. */
  keepMissing?: boolean;
}

export interface RestoreValueOptions extends ReadOptions, Omit<BindOptions, "allowNewer"> {
  /** Declares the structs that the value may hold. */
  program?: Program<object>;
  onWarning?(warning: Issue): void;
}

/** A text that has been read, and can say where in it a finding lies. */
export class Restoration {
  readonly reading: Reading;

  constructor(
    readonly source: Source,
    program: Program<object> | undefined,
    private readonly options: RestoreOptions,
    private readonly single = false,
  ) {
    // Migrations and kept values need structs as the file said them.
    const buildsDirectly = program && program.versionings.length === 0 && unknownPolicy(program, options) !== "keep";
    const prefer = buildsDirectly ? declaredShapesOf(program) : undefined;
    this.reading = read(source, { single, dialectGiven: Boolean(options.dialect), prefer });
  }

  /** The fast reader keeps no positions, so the grammar reads the text again when one is needed. */
  place(findings: readonly Finding[]): Issue[] {
    if (findings.length === 0) return [];
    const { source, reading, single, options } = this;
    reading.parsed ??= parseSource(source, { single, dialectGiven: Boolean(options.dialect) });
    return placeFindings(findings, source, reading.parsed);
  }

  /** Throws the errors, or gives the warnings. */
  conclude({ errors, warnings, cause }: Conformer): Issue[] {
    if (errors.list.length > 0) throw new SavefileError(this.place(errors.list), { cause });
    return this.reading.warnings.concat(this.place(warnings.list));
  }

  /** Works out the whole restore. Its errors are left in the binding's conformer. */
  bind(program: Program<object>): Binding {
    if (this.reading.variables.length === 0 && this.source.header.bodyStart === 0) {
      fail("not-a-savefile", "the file is empty", { line: 1, column: 1 });
    }
    const { dialect } = this.source.header;
    const { variables, shared } = this.reading;
    const lines = variables.map(({ name, value }, position) => ({ name, value, position }));
    const omitsZeros = dialect === "fluffos";
    const clearsMissing = omitsZeros && !this.options.keepMissing;
    return bind(program, { lines, shared, variables: program.saved[dialect], omitsZeros, clearsMissing }, this.options);
  }

  restoreInto(program: Program<object>, state: object): RestoreReport {
    const binding = this.bind(program);
    const { report } = binding.conformer.reporter;
    report.warnings = this.conclude(binding.conformer);
    assign(program, state, binding);
    return report;
  }
}

function declaredShapesOf(program: Program<object>): PreferShape {
  return (shape) => {
    const declared = program.findStruct(shape.name, shape.program)?.shape;
    const [listed, members = []] = [shape.members, declared?.members];
    const isSame = listed?.length === members.length && listed.every((name, position) => name === members[position]);
    return isSame && declared?.name === shape.name ? declared : shape;
  };
}

/** Restores the variables of `state` from a savefile. If it throws, `state` is as it was. */
export function restoreObject<S extends object>(
  program: Program<S>,
  state: NoInfer<Partial<S>>,
  input: string | Uint8Array,
  options: RestoreOptions = {},
): RestoreReport {
  checkArguments(program, state);
  try {
    return withinEngineLimits(() =>
      new Restoration(openSource(input, options), program, options).restoreInto(program, state),
    );
  } finally {
    forgetLastMatch();
  }
}

/** The inverse of `saveValue`. A struct in the value needs the program, or a host, that declares it. */
export function restoreValue(input: string | Uint8Array, options: RestoreValueOptions = {}): LpcValue {
  try {
    return withinEngineLimits(() => {
      const restoration = new Restoration(openSource(input, options), options.program, options, true);
      const { variables, shared } = restoration.reading;
      const conformer = createConformer(options.program, options, { shared });
      conformer.trail.start("", 0);
      const value = conformer.variable("", variables[0]?.value, MIXED);
      conformer.finish();
      for (const warning of restoration.conclude(conformer)) options.onWarning?.(warning);
      return value as LpcValue;
    });
  } finally {
    forgetLastMatch();
  }
}
