// Numbered migrations: the caller's own steps, run on a file's variables before they are matched.

import { fail, messageOf, SavefileError } from "../issues/error.js";
import type { Versioning } from "../schema/program.js";
import { describeValue, kindOf, LITERAL } from "../values/kind.js";
import { runHook } from "./hooks.js";
import type { RestoreReport } from "./restore/report.js";
import type { Named } from "./save/write.js";

/** A variable of a file, and its place among the file's lines if it has one. */
export interface Line extends Named {
  position?: number;
}

export function versionIn(lines: readonly Named[], { variable }: Versioning): number {
  const version = lines.findLast((line) => line.name === variable)?.value ?? 0;
  if (Number.isSafeInteger(version) && (version as number) >= 0) return version as number;
  return fail("type-mismatch", `${variable} holds ${describeValue(version)}, which is no version`, { path: variable });
}

export function refuseNewer(version: number, { variable, current }: Versioning): never {
  const message = `the file has version ${version}, from newer code than this, whose version is ${current}`;
  return fail("newer-version", message, { path: variable, expected: `${current}`, found: `${version}` });
}

/** The second line of one name is `name#2`, as in a path. */
export function numberNamesakes(lines: readonly Named[]): string[] {
  const counts = new Map<string, number>();
  return lines.map(({ name }) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}#${count}`;
  });
}

export function runMigrations(
  lines: readonly Line[],
  from: number,
  versioning: Versioning,
  report: RestoreReport,
): Line[] {
  const keys = numberNamesakes(lines);
  const positions = new Map(keys.map((key, index) => [key, lines[index]?.position]));
  const variables: Record<string, unknown> = Object.create(null);
  for (const [index, key] of keys.entries()) variables[key] = lines[index]?.value;

  for (const [number, step] of Object.entries(versioning.steps)) {
    const version = Number(number);
    if (version <= from) continue;
    try {
      const result = runHook(step, variables);
      if (kindOf(result) === LITERAL && result !== variables && !Object.values(variables).includes(result)) {
        throw new TypeError("it returned a new object, but must change the one that it is given");
      }
    } catch (cause) {
      const message = `the migration to version ${version} failed: ${messageOf(cause)}`;
      throw new SavefileError([{ code: "hook-failed", message }], { cause });
    }
    report.migrations.push({ variable: versioning.variable, version });
  }
  variables[versioning.variable] = versioning.current;
  return Object.entries(variables).map(([key, value]) => ({
    name: key.replace(/#\d+$/, ""),
    value,
    position: positions.get(key),
  }));
}
