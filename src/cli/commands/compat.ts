import { printJson } from "../../text/json/encode.js";
import { compareIn } from "../../tools/compat.js";
import { type Flags, Settings } from "../settings.js";
import { print, printLine } from "../terminal.js";

const VERDICTS = {
  safe: "Safe: old savefiles restore whole.",
  "drops data": "Old savefiles restore, but the change drops data.",
  "may fail": "Old savefiles may fail, or be misread. `lpcsave check` with the new program tells which fail.",
};

export function compat(older: string, newer: string, flags: Flags & { allowDrops?: boolean }): number {
  // Each has settings of its own, since the two may lie in two checkouts of the mudlib.
  const [before, settings] = [new Settings(flags, older), new Settings(flags, newer)];
  const { changes: consequences } = compareIn(settings.options.dialect, before.load(older), settings.load(newer));
  const verdict = consequences[0]?.effect ?? "safe";
  if (flags.json) print(`${printJson({ verdict, consequences })}\n`);
  else {
    for (const { effect, name, message } of consequences) printLine(`${`${effect}:`.padEnd(12)}${name} ${message}`);
    printLine(VERDICTS[verdict]);
  }
  return verdict === "safe" || (verdict === "drops data" && flags.allowDrops) ? 0 : 1;
}
