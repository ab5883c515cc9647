import { type Issue, SavefileError } from "../../issues/error.js";
import { withNotesOf } from "../../issues/notes.js";
import { printJson } from "../../text/json/encode.js";
import { sameBytes } from "../../text/source/codec.js";
import { diffFiles } from "../../tools/diff.js";
import { Batch } from "../batch.js";
import { differenceLines, differencesAsJson } from "../differences.js";
import type { Input } from "../input.js";
import type { Flags } from "../settings.js";
import { print, printLine } from "../terminal.js";
import { treePair } from "../tree-pair.js";

export function diffTrees(first: string, second: string, flags: Flags): number {
  const [before, after] = treePair(first, second, flags);
  const { limits } = after.settings.options;
  const names = [...new Set([...before.names, ...after.names])].sort();
  const nameOf = new Map(names.map((name) => [(after.names.has(name) ? after : before).input(name).path, name]));
  const batch = new Batch(after.settings, [...nameOf.keys()], true);
  const counts = { changed: 0, new: 0, missing: 0, same: 0 };

  const tell = (file: string, status: string, text: string, lines: string[] = [], json = ""): void => {
    batch.clearProgress();
    if (flags.json) print(`${printJson({ file, status }, 0).slice(0, -1)}${json}}\n`);
    else printLine(`${file}: ${text}`);
    for (const line of lines) print(`  ${line}\n`);
  };
  const compare = (name: string, inputs: Input[], errors: Issue[]): keyof typeof counts | undefined => {
    const ofBoth = <T>(read: (input: Input) => T): T[] =>
      inputs.flatMap((input) => {
        try {
          return [read(input)];
        } catch (error) {
          if (!(error instanceof SavefileError)) throw error;
          errors.push(...naming(input, error.issues));
          return [];
        }
      });
    const [oldBytes, newBytes] = ofBoth(({ stored }) => stored);
    if (!oldBytes || !newBytes) return undefined;
    if (sameBytes(oldBytes, newBytes)) return "same";
    const [old, now] = ofBoth((input) => input.named(false));
    if (!old || !now) return undefined;
    const differences = diffFiles(old, now);
    if (differences.length === 0) return "same";
    if (flags.json) tell(name, "changed", "", [], `,"differences":${differencesAsJson(differences, limits, true)}`);
    else tell(name, "changed", "changed", differenceLines(differences, { limits }));
    return "changed";
  };

  if (names.length > 0)
    batch.run(({ path }) => {
      const name = nameOf.get(path) as string;
      if (!before.names.has(name) || !after.names.has(name)) {
        const [status, side] = after.names.has(name) ? (["new", second] as const) : (["missing", first] as const);
        counts[status]++;
        tell(name, status, `${status}, only in ${side}`);
        return {};
      }
      const [inputs, errors] = [[before.input(name), after.input(name)], [] as Issue[]];
      for (const input of inputs) input.heldWarnings = [];
      let status: keyof typeof counts | undefined;
      try {
        status = compare(name, inputs, errors);
      } finally {
        // A batch abridges its messages, but the list has every file.
        if (status) counts[status]++;
        else tell(name, "failed", "not compared", [], `,"errors":${printJson(errors, 0)}`);
      }
      return { errors, warnings: inputs.flatMap((input) => naming(input, input.heldWarnings ?? [])) };
    });
  return batch.finish("compared", counts) || Number(counts.same < names.length);
}

/** A batch knows one file of the two, so each issue must say which it is about. */
function naming({ name }: Input, issues: readonly Issue[]): Issue[] {
  return issues.map((issue) => withNotesOf(issue, { ...issue, file: issue.file ?? name }));
}
