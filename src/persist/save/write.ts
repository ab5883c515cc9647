// Chooses a writer, and runs it on what a survey has passed.

import { FluffosWriter } from "../../dialects/fluffos/writer.js";
import { type Header, ldmudHeader, readableHeaderLine } from "../../dialects/header.js";
import { LdmudWriter } from "../../dialects/ldmud/writer.js";
import type { Issue } from "../../issues/error.js";
import { type Limits, resolveLimits, tooLarge } from "../../issues/limits.js";
import { Scope } from "../../schema/fit.js";
import { MIXED } from "../../schema/type.js";
import { ReadableWriter } from "../../text/readable/writer.js";
import { type Codec, UTF8 } from "../../text/source/codec.js";
import type { Written } from "../../text/spelling/output.js";
import { Survey, type SurveySettings } from "./survey.js";

export interface LossOptions {
  /** Write even what the dialect would lose or could not read, as well as it can be written. */
  acceptLoss?: boolean;
  /** Told of everything that the dialect or format does not keep. */
  onWarning?(warning: Issue): void;
  limits?: Limits;
}

export interface Named {
  name: string;
  value: unknown;
}

/** Where values are going. `codec` belongs to `driverEncoding`. */
export interface Target extends Header {
  codec?: Codec;
}

export function surveyFor(
  { dialect, format, style }: Target,
  { limits, acceptLoss }: LossOptions,
  settings?: Partial<SurveySettings>,
): Survey {
  const isFluffos = dialect === "fluffos";
  return new Survey({
    scope: new Scope(undefined, undefined),
    checkTypes: true,
    // The readable form holds every kind of value, whatever format it will go back to.
    format: style === "readable" ? 3 : isFluffos ? 2 : (format ?? 0),
    hasClasses: isFluffos,
    acceptLoss,
    depthLimit: resolveLimits(limits).depth,
    ...settings,
  });
}

/** For values that answer to no declaration. */
export function surveyUntyped(survey: Survey, variables: readonly Named[]): Named[] {
  const passed = variables.map(({ name, value }) => ({ name, value: survey.variable(name, value, MIXED) }));
  survey.finish();
  return passed;
}

export function writeDriverForm(
  variables: readonly Named[],
  survey: Survey,
  target: Target,
  options: LossOptions,
): Written {
  const { dialect, format, codec } = target;
  const hasBareControls = format === undefined && !target.escapesControls;
  const sizeLimit = resolveLimits(options.limits).size;
  const writer =
    dialect === "fluffos"
      ? new FluffosWriter(survey, { codec, sizeLimit, acceptLoss: options.acceptLoss ?? false })
      : new LdmudWriter(survey, { format, codec, sizeLimit, hasBareControls });
  const header = target.header ?? (format === undefined ? undefined : ldmudHeader(format));
  if (header !== undefined) writer.header(header);
  for (const { name, value } of variables) writer.variable(name, value);
  const written = writer.finish();
  if (options.onWarning) for (const loss of survey.losses.issues.concat(writer.losses)) options.onWarning(loss);
  return written;
}

export function writeReadableForm(
  variables: readonly Named[],
  survey: Survey,
  target: Target,
  limits?: Limits,
): string {
  const sizeLimit = resolveLimits(limits).size;
  const writer = new ReadableWriter(survey, { sizeLimit });
  for (const { name, value } of variables) writer.variable(name, value);
  const text = writer.finish(readableHeaderLine(target));
  if (3 * text.length > sizeLimit && UTF8.encode(text).length > sizeLimit) tooLarge(sizeLimit);
  return text;
}

/** For a form that holds every kind of value. */
export function surveyAnything(limits: Limits | undefined): Survey {
  const scope = new Scope(undefined, undefined);
  return new Survey({ scope, format: 3, checkTypes: false, hasClasses: true, depthLimit: resolveLimits(limits).depth });
}

export interface FormatOptions {
  oneLine?: boolean;
  limits?: Limits;
}

/** A value as readable LPC. */
export function formatValue(value: unknown, { oneLine, limits }: FormatOptions = {}): string {
  const survey = surveyAnything(limits);
  const [passed] = surveyUntyped(survey, [{ name: "", value }]);
  const writer = new ReadableWriter(survey, { sizeLimit: resolveLimits(limits).size, definesInPlace: true, oneLine });
  writer.value(passed?.value, "");
  return writer.text;
}
