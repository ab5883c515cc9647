import { loadScript } from "../../node/load-script.js";
import { diffFiles } from "../../tools/diff.js";
import { refuseCutOff } from "../../tools/migrate/refusals.js";
import { savedStringsOf, scripted } from "../../tools/script.js";
import { Selection } from "../selection.js";
import type { Flags } from "../settings.js";
import { divertConsole } from "../terminal.js";

export async function script(module: string, paths: string[], flags: Flags): Promise<number> {
  const selection = new Selection(paths, { ...flags, script: module });
  divertConsole();
  const run = await loadScript(module);
  return selection.change((bound, input) => {
    if (bound.source.header.isSingle) return undefined;
    refuseCutOff(bound);
    const old = bound.named();
    const changed = scripted(old, (variables) => run(variables, input.name, savedStringsOf(old)), flags.acceptLoss);
    return { ...changed, differences: () => diffFiles(old, changed.file.named()) };
  });
}
