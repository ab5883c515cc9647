// What a command does about the runs that were interrupted before it.
import path from "node:path";
import { fail, type Issue, leniently } from "../issues/error.js";
import { realPath } from "../node/file-names.js";
import { progressOf } from "../node/undo/history.js";
import type { Run } from "../node/undo/journal.js";
import { Recorder } from "../node/undo/recorder.js";
import type { Backups } from "./backups.js";
import type { Input } from "./input.js";
import { commandToFinish, type Invocation, isCommandOf, taskOf } from "./invocation.js";
import { withoutValues } from "./secrets.js";
import type { Settings } from "./settings.js";
import { say, sayCommand } from "./terminal.js";

export interface Intent {
  /** The run that this one takes back. */
  undoes?: Run;
  /** False if the same words may make another change each time, as with an editor. */
  isResumable?: boolean;
  isDry?: boolean;
  /** The SHA-256 of the script. */
  script?: string;
}

/** Finds the unfinished run that this command continues, if there is one. */
export function planRun(
  { flags, project }: Settings,
  backups: Backups,
  files: readonly string[],
  { undoes, isResumable = true, isDry, script }: Intent,
): { recorder: Recorder; resumed: Run | undefined } {
  const typed = flags.invocation as Invocation;
  // `undo` is the same command with and without the number of its run.
  const invocation = undoes ? { ...typed, operands: [`run ${undoes.number}`] } : typed;
  const unfinished = backups.history.unfinished().filter(({ number }) => number !== undoes?.number);
  const resumed = unfinished.find(
    (run) => run.task?.script === script && run.damaged.length === 0 && isCommandOf(run, invocation, project?.root),
  );

  for (const run of unfinished.filter((run) => run !== resumed)) {
    const isSame = isCommandOf(run, invocation, project?.root);
    // The files that an undo has not reached still have the change of the run that it takes back.
    const author = (script && run.undoes !== resumed?.number && undoneBy(run, backups)) || run;
    const hasChanged = (file: string): boolean => leniently(() => progressOf(author, file)) !== "not done";
    const mayChangeTwice =
      (isSame || (script && author.task?.script)) && (author.damaged.length > 0 || files.some(hasChanged));
    if (!mayChangeTwice && (isSame || run.number !== backups.history.numbers[0])) continue;
    const fault = run.damaged.length > 0 ? "its journal is damaged" : "its script has been edited since";
    const hasValues = withoutValues(run.command).words.some((word, index) => word !== run.command[index]);
    const hint = hasValues ? ", with its values for the dots" : "";
    sayCommand(
      `Run ${run.number} is unfinished${isSame ? `, and ${fault}` : `. To finish it${hint}: ${commandToFinish(run)}`}`,
    );
    sayCommand(`To take it back: ${backups.undoCommand(run.number)}`);
    if (!mayChangeTwice) continue;
    say(`To leave its files as they are and forget it, delete ${path.relative(".", run.folder)}`);
    if (!isDry) fail("io", `nothing was written, since files of run ${author.number} would be changed twice`);
  }
  if (resumed) say(`${isDry ? "--write would resume" : "Resuming"} run ${resumed.number}, which was interrupted.`);

  const root = realPath(undoes?.root ?? project?.root ?? ".");
  const task = isResumable ? { ...taskOf(invocation, root, project?.root), script } : undefined;
  const about = { command: [...typed.words], root, undoes: undoes?.number, task };
  return { recorder: new Recorder(backups.directory, about, resumed), resumed };
}

function undoneBy({ undoes }: Run, { history }: Backups): Run | undefined {
  return undoes === undefined ? undefined : leniently(() => history.run(undoes));
}

export function doneBefore(run: Run, input: Input): Issue[] | undefined {
  const progress = progressOf(run, input.path);
  if (progress === "not done") return undefined;
  if (progress === "done") return [];
  if (progress === "unknown") {
    const backups = path.relative(".", run.folder);
    fail(
      "io",
      `run ${run.number} was killed at this file, which has been saved since, so it is left as it is; its backup in ${backups} shows what it was`,
    );
  }
  return [
    { code: "io", message: `the file has been saved since run ${run.number} changed it, so it is left as it is` },
  ];
}
