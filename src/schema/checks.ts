// The host's own rules for the values of a slot.
import { fail } from "../issues/error.js";
import { guard, synchronous } from "../issues/guard.js";
import { describeValue } from "../values/kind.js";
import { LpcFloat } from "../values/number.js";
import type { LpcType } from "./type.js";

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}
interface SchemaResult {
  readonly issues?: readonly SchemaIssue[] | undefined;
}

/** The part of the Standard Schema interface that `check` calls. The schemas of zod, valibot and arktype have it. */
export interface StandardSchema {
  readonly "~standard": { readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult> };
}

export interface Check {
  /** Returns why the value fails, or undefined if it passes. */
  objection(value: unknown): string | undefined;
  /** The schema, or the test function's source text. Two checks with the same identity count as the same rule. */
  identity: unknown;
}

export function checkOf(rule: StandardSchema | ((value: never) => unknown), message: string | undefined): Check {
  // A schema may be a function too, as arktype's are.
  const standard = (rule as Partial<StandardSchema> | undefined)?.["~standard"];
  if (typeof standard?.validate === "function") {
    const objection = (value: unknown): string | undefined =>
      (synchronous(standard.validate(value)) as SchemaResult).issues?.map(describeIssue).join("; ");
    return { objection, identity: rule };
  }
  if (typeof rule !== "function" || typeof message !== "string") {
    fail("declaration", "check takes a test and a message, or a Standard Schema");
  }
  return { objection: (value) => (synchronous(rule(value as never)) ? undefined : message), identity: `${rule}` };
}

function describeIssue({ message, path = [] }: SchemaIssue): string {
  const keys = Array.from(path, (step) => String(typeof step === "object" ? step.key : step));
  return keys.length > 0 ? `${keys.join(".")}: ${message}` : message;
}

/**
 * Returns the value as a restore would give it. A save checks that value, so that it never writes a file that is
 * refused.
 */
function asRestored(value: unknown, { spec: { conversion }, unboxes }: LpcType): unknown {
  if (!conversion) return unboxes && value instanceof LpcFloat ? value.value : value;
  if (!conversion.isJsonLike && !conversion.isPure) return value;
  return guard("could not be checked", () => conversion.restore(conversion.save(value)));
}

/** Returns why a host value fails the slot's checks. They do not run on `null`, `undefined` or an empty slot's 0. */
export function objectionTo(value: unknown, type: LpcType): string | undefined {
  const isNone = value === null || value === undefined;
  const isJsonNull = value === null && type.spec.isJson;
  if (isNone && !isJsonNull && type.spec.nones) return undefined;
  // A slot that is not nullable saves `null` and `undefined` as 0, which is what a restore will check.
  const seen = isNone && !type.spec.isJson ? 0 : asRestored(value, type);
  if (seen === 0 && !type.hasNumberZero) return undefined;
  for (const check of type.spec.checks ?? []) {
    const objection = guard("could not be checked", () => check.objection(seen));
    if (objection === undefined) continue;
    return `holds ${isNone || typeof value === "boolean" ? value : describeValue(value)}, which fails its check: ${objection}`;
  }
  return undefined;
}
