import { type Format, NEWEST_FORMAT, type Style } from "../../dialects/header.js";
import { messageOf, SavefileError } from "../../issues/error.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { Scope } from "../../schema/fit.js";
import type { Host } from "../../schema/host.js";
import type { Dialect, Program, Variable } from "../../schema/program.js";
import { MIXED } from "../../schema/type.js";
import { type Codec, UTF8 } from "../../text/source/codec.js";
import { bytesOf, textOf, type Written } from "../../text/spelling/output.js";
import { keptOf } from "../../values/kept.js";
import { readProperty } from "../../values/struct.js";
import { checkArguments, runHook } from "../hooks.js";
import { checkStyleAndDialect } from "../savefile.js";
import type { Survey } from "./survey.js";
import { type LossOptions, type Named, surveyFor, type Target, writeDriverForm, writeReadableForm } from "./write.js";

export interface SaveOptions extends LossOptions {
  /** LDMud's format, 3 by default. */
  format?: Format;
  /** "driver" by default. No driver reads "readable". */
  style?: Style;
  /** "ldmud" by default. */
  dialect?: Dialect;
  /** In a FluffOS file, also write the variables that hold 0. */
  saveZeros?: boolean;
  /** False lets any value out of any slot, as the same option lets it in. */
  checkTypes?: boolean;
  /** Overrides the program's own host. */
  host?: Host;
}

export interface SaveValueOptions extends Omit<SaveOptions, "saveZeros"> {
  /** The program under which the value is to be restored. Its structs are checked against it. */
  program?: Program<object>;
}

function targetFor(programName: string | undefined, options: SaveOptions, codec?: Codec): Target {
  checkStyleAndDialect(options);
  const { dialect = "ldmud", style = "driver", format = NEWEST_FORMAT } = options;
  const isLdmud = dialect === "ldmud";
  const header = isLdmud ? undefined : programName && `#/${programName}`;
  return { dialect, style, codec, driverEncoding: codec?.name, format: isLdmud ? format : undefined, header };
}

export function typedSurvey(program: Program<object> | undefined, target: Target, options: SaveOptions): Survey {
  const scope = new Scope(program, options.host ?? program?.behaviour.host);
  return surveyFor(target, options, { scope, checkTypes: options.checkTypes ?? true });
}

export function runBeforeSave(program: Program<object>, state: object): void {
  try {
    for (const { behaviour } of program.lineage) runHook(behaviour.beforeSave, state);
  } catch (cause) {
    throw new SavefileError([{ code: "hook-failed", message: `beforeSave failed: ${messageOf(cause)}` }], { cause });
  }
}

/** The lines to write for these variables, and for those that a restore kept. */
export function surveyState(
  program: Program<object>,
  variables: readonly Variable[],
  state: object,
  survey: Survey,
): Named[] {
  const lines = variables.map(({ name, key, type }) => {
    const value = readProperty(state, key);
    const versioning = program.versionings.find((candidate) => candidate.key === key);
    return {
      name,
      value: survey.variable(key, versioning ? Math.max(Number(value) || 0, versioning.current) : value, type),
    };
  });
  for (const [name, value] of keptOf(state) ?? []) {
    const isDeclared = program.variables.some((variable) => variable.name === name);
    if (!isDeclared) lines.push({ name, value: survey.variable(name, value, undefined) });
  }
  survey.finish();
  return lines;
}

/** A zero stays where a namesake's line follows it, since lines of one name are told apart by their order. */
export function withoutZeros(lines: readonly Named[], stays: (name: string) => boolean = () => false): Named[] {
  const later = new Set<string>();
  const needed = lines.toReversed().filter(({ name, value }) => {
    if (value !== 0 || stays(name)) later.add(name);
    return later.has(name);
  });
  return needed.reverse();
}

function save(program: Program<object>, state: object, options: SaveOptions, codec?: Codec): string | Written {
  return withinEngineLimits(() => {
    checkArguments(program, state);
    const target = targetFor(program.name, options, codec);
    runBeforeSave(program, state);
    const survey = typedSurvey(program, target, options);
    const lines = surveyState(program, program.saved[target.dialect].list, state, survey);
    if (target.style === "readable") return writeReadableForm(lines, survey, target, options.limits);
    const omitsZeros = target.dialect === "fluffos" && !options.saveZeros;
    return writeDriverForm(omitsZeros ? withoutZeros(lines) : lines, survey, target, options);
  });
}

/** The text of the savefile for `state`. It throws, with a path, at whatever could not be restored. */
export function saveObject<S extends object>(
  program: Program<S>,
  state: NoInfer<S>,
  options: SaveOptions = {},
): string {
  const saved = save(program, state, options);
  return typeof saved === "string" ? saved : textOf(saved);
}

export function saveObjectBytes(
  program: Program<object>,
  state: object,
  options: SaveOptions & { codec?: Codec },
): Uint8Array {
  const saved = save(program, state, options, options.codec);
  return typeof saved === "string" ? UTF8.encode(saved) : bytesOf(saved);
}

/** One value as two lines: the header and the value. For FluffOS, the value alone, as `save_variable` gives it. */
export function saveValue(value: unknown, options: SaveValueOptions = {}): string {
  return withinEngineLimits(() => {
    const target = targetFor(undefined, options);
    const survey = typedSurvey(options.program, target, options);
    const lines = [{ name: "", value: survey.variable("", value, MIXED) }];
    survey.finish();
    if (target.style === "readable") return writeReadableForm(lines, survey, target, options.limits);
    return textOf(writeDriverForm(lines, survey, target, options));
  });
}
