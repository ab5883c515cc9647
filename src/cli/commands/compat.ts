import { counted } from "../../issues/error.js";
import { printJson } from "../../text/json/encode.js";
import { compareIn } from "../../tools/compat.js";
import { compareCheckouts, type ProgramConsequence } from "../checkouts.js";
import { type Flags, Settings } from "../settings.js";
import { print, printLine } from "../terminal.js";
import { areDirectories } from "../tree-pair.js";

const VERDICTS = {
  safe: "Safe: old savefiles restore whole.",
  "drops data": "Old savefiles restore, but the change drops data.",
  "may fail": "Old savefiles may fail, or be misread. `lpcsave check` with the new program tells which fail.",
};

function compareFiles(
  older: string,
  newer: string,
  flags: Flags,
): { consequences: ProgramConsequence[]; programs?: number } {
  // Each has settings of its own, since the two may lie in two checkouts of the mudlib.
  const [before, after] = [new Settings(flags, older), new Settings(flags, newer)];
  return { consequences: compareIn(after.options.dialect, before.load(older), after.load(newer)).changes };
}

export function compat(older: string, newer: string, flags: Flags & { allowDrops?: boolean }): number {
  const { consequences, programs } = (areDirectories(older, newer) ? compareCheckouts : compareFiles)(
    older,
    newer,
    flags,
  );
  const verdict = consequences[0]?.effect ?? "safe";
  if (flags.json) print(`${printJson({ verdict, programs, consequences })}\n`);
  else {
    for (const { effect, program, newProgram, name, message } of consequences) {
      const where = program ? `${program}${newProgram ? ` -> ${newProgram}` : ""}: ` : "";
      printLine(`${`${effect}:`.padEnd(12)}${where}${name} ${message}`);
    }
    if (programs !== undefined) printLine(`Compared ${counted(programs, "program")}.`);
    printLine(VERDICTS[verdict]);
  }
  return verdict === "safe" || (verdict === "drops data" && flags.allowDrops) ? 0 : 1;
}
