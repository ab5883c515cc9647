// What a restore would say of a changed file and would not have said before. So faults can be mended one at a time.

import { type Issue, SavefileError } from "../issues/error.js";
import type { Finding } from "../issues/findings.js";
import { formatKey, type Step } from "../issues/path.js";
import { isInert } from "../values/inert.js";
import { ARRAY, kindOf } from "../values/kind.js";
import { widthOf } from "../values/mapping.js";
import { readProperty, shapeOf } from "../values/struct.js";
import type { BoundFile } from "./bound-file.js";
import { newlyUnusual } from "./shapes/unusual.js";
import { onlyNew } from "./verify.js";

export interface NewFaults {
  errors: Finding[];
  warnings: Finding[];
  /** The errors and the warnings that the file had before. */
  old: Finding[];
}

/** Where types are not checked, a wrong type that is new is still worth a warning. */
export function newFaults(before: BoundFile, after: BoundFile): NewFaults {
  const now = after.findings(true);
  const told = new Set([...now.errors, ...now.warnings].map(({ issue }) => issue.path));
  const unusual = newlyUnusual(before, after).filter(({ issue }) => !told.has(issue.path));
  if (told.size === 0) return { errors: [], warnings: unusual, old: [] };
  const then = before.findings(true);
  const added = (kind: "errors" | "warnings"): Finding[] => {
    const keyed = (file: BoundFile, findings: Finding[]) =>
      findings.map((finding) => ({ finding, key: keyOf(finding, file) }));
    return onlyNew(keyed(before, then[kind]), keyed(after, now[kind]), ({ key }) => key).map(({ finding }) => finding);
  };
  const [errors, warnings] = [added("errors"), added("warnings")];
  const isUnchecked = ({ issue }: Finding): boolean =>
    after.options.checkTypes === false && issue.code === "type-mismatch";
  const fresh = new Set([...errors, ...warnings]);
  return {
    errors: errors.filter((finding) => !isUnchecked(finding)),
    warnings: errors.filter(isUnchecked).concat(warnings, unusual),
    old: [...now.errors, ...now.warnings].filter((finding) => !fresh.has(finding) && !isUnchecked(finding)),
  };
}

/** Gives the new warnings. A new name that would be dropped at once is a slip, and is refused as an error is. */
export function refuseNewFaults(before: BoundFile, after: BoundFile): Issue[] {
  const faults = newFaults(before, after);
  const warnings = faults.warnings.map(({ issue }) => issue);
  const errors = faults.errors.map(({ issue }) => issue).concat(warnings.filter(({ code }) => code === "unknown-name"));
  if (errors.length > 0) throw new SavefileError(errors);
  return warnings;
}

/** Removing an element shifts the paths behind it, so a fault is known by its declaration and the value that has it. */
function keyOf({ issue: { code, slot, found, path }, steps }: Finding, file: BoundFile): string {
  const value = code === "type-mismatch" ? steps.reduce(valueAfter, file.lines as unknown) : undefined;
  return `${code} ${slot ?? (steps.length > 1 ? "" : path)} ${found} ${kindOf(value) < ARRAY ? formatKey(value) : ""}`;
}

function valueAfter(container: unknown, step: Step): unknown {
  if (typeof container !== "object" || container === null) return undefined;
  if (step.kind === "variable") return (container as BoundFile["lines"])[step.position ?? -1]?.value;
  if (step.kind === "index") return (isInert(container) ? container.parts : (container as unknown[]))[step.index];
  if (step.kind === "member")
    return readProperty(container, shapeOf(container)?.members ? step.name : `${step.position}`);
  if (step.kind === "every") return undefined;
  if (step.kind === "key" || !(container instanceof Map)) return step.key;
  return widthOf(container) === 1 ? container.get(step.key) : container.get(step.key)?.[step.column ?? 0];
}
