import type { Issue } from "../../issues/error.js";
import type { Finding } from "../../issues/findings.js";
import { didYouMean } from "../../issues/nearest.js";
import { formatPath } from "../../issues/path.js";
import type { Program } from "../../schema/program.js";
import type { Source } from "../../text/source/source.js";
import type { Change, Reporter } from "./report.js";
import { Restoration, type RestoreOptions } from "./restore.js";

export interface Verdict {
  errors: Issue[];
  warnings: Issue[];
}

// A suggestion costs a comparison with every declared name.
const MOST_SUGGESTIONS = 200;

/** What a restore would say, and a warning for each name that it would drop. Throws if the text does not read. */
export function checkSource(source: Source, program: Program<object> | undefined, options: RestoreOptions): Verdict {
  const restoration = new Restoration(source, program, options);
  const { reading } = restoration;
  if (!program) return { errors: [], warnings: reading.warnings };
  const { errors, warnings, reporter } = restoration.bind(program).conformer;
  const doubts = warnings.list.concat(droppedNames(reporter, program));
  return { errors: restoration.place(errors.list), warnings: reading.warnings.concat(restoration.place(doubts)) };
}

export function droppedNames({ report, places }: Reporter, program: Program<object>): Finding[] {
  return report.ignored.map((change, index) => {
    const steps = places.get(change) ?? [];
    const path = formatPath(steps);
    const message = `${path} ${whyDropped(change, program, index < MOST_SUGGESTIONS)}`;
    return { steps, issue: { code: "unknown-name", message, path, slot: change.name } };
  });
}

function whyDropped({ kind, name, count }: Change, program: Program<object>, suggests: boolean): string {
  const suggest = (wrong: string, declared: readonly { name: string }[]): string =>
    suggests
      ? didYouMean(
          wrong,
          declared.map((slot) => slot.name),
        )
      : "";
  if (kind === "variable") {
    if (program.saved.everything.byName.has(name)) return `is not restored by ${program.name}, so this line is dropped`;
    return `is not declared in ${program.name}, so it is dropped${suggest(name, program.variables)}`;
  }
  const [struct = "", member = ""] = name.split(/\.(.*)/s);
  const where = count > 1 ? ` in ${count} places` : "";
  return `is not a member of struct ${struct}, so it is dropped${where}${suggest(member, program.findStruct(struct)?.members ?? [])}`;
}
