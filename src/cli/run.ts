// The one way in which a command replaces files: under a lock, with backups, as a run that can be finished or undone.
import fs from "node:fs";
import path from "node:path";
import { fail, type Issue, SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import { digestOf } from "../node/digest.js";
import { gzip } from "../node/read-file.js";
import { type KeepBackup, keepBeside, rewriteFile } from "../node/rewrite.js";
import { withIoErrors } from "../node/system-errors.js";
import { abandon, type Recorder } from "../node/undo/recorder.js";
import { forgetAccess } from "../node/write/access.js";
import { DirectoryLocks } from "../node/write/lock.js";
import { isGzip } from "../text/source/decode.js";
import type { Input } from "./input.js";
import { SignalWatch } from "./interruption.js";
import { doneBefore, type Intent, planRun } from "./resume.js";
import type { Settings } from "./settings.js";
import { say, sayCommand } from "./terminal.js";

export interface RunOptions extends Pick<Intent, "undoes" | "isResumable"> {
  /** Called before the first file, once no other command can change the files. */
  onLocked?(): void;
}

/** What a command can do while its run lasts. */
export interface ActiveRun {
  /**
   * Gzip stays gzip, unless the content `isStored` as it is. Gives the backup's name. With a backup directory there
   * always is one.
   */
  replace(input: Input, content: Uint8Array, how?: { keepsBackup?: boolean; isStored?: boolean }): string | undefined;
  /** Undefined unless the file was changed before the run was interrupted. Then it gives what to warn of. */
  doneBefore(input: Input): Issue[] | undefined;
  /** Asked between files. Once it has answered true, the run stays unfinished. */
  isInterrupted(): Promise<boolean>;
}

/** In milliseconds. */
const [LONGEST_PAUSE, SILENT_WAIT] = [100, 500];
const HOW_TO_FINISH = "To finish, run the same command again.";
const NO_WAY_TO_FINISH =
  "Each file that was changed has its old one beside it, as a .bak. The same command would start from the first file again.";

/** Runs `work` while no other command can change these files. A dry run takes no lock, and Ctrl-C ends it at once. */
export async function inRun(
  settings: Settings,
  files: readonly string[],
  options: RunOptions & { isDry?: boolean },
  work: (run: ActiveRun) => number | Promise<number>,
): Promise<number> {
  const { backups, flags } = settings;
  // The script has been loaded, and may be edited while this command waits.
  const script = backups && flags.script !== undefined ? digestOfScript(flags.script) : undefined;
  const [signals, locks] = options.isDry ? [] : [new SignalWatch(), new DirectoryLocks()];
  let recorder: Recorder | undefined;
  try {
    if (signals && locks) {
      await locks.take(files, waiting(signals));
      options.onLocked?.();
    }
    const plan = backups && planRun(settings, backups, files, { ...options, script });
    recorder = options.isDry ? undefined : plan?.recorder;
    const keepInRun: KeepBackup | undefined = recorder?.keep.bind(recorder);

    const status = await work({
      doneBefore: (input) => plan?.resumed && doneBefore(plan.resumed, input),
      isInterrupted: async () => (await signals?.poll()) !== undefined,
      replace(input, content, { keepsBackup = true, isStored = false } = {}) {
        if (input.path === "-") fail("bad-option", "standard input cannot be written back to");
        // This is no failure of one file: the whole run stops, and stays unfinished.
        if (locks?.hasLost(input.path)) throw new Error(`the lock on the directory of ${input.name} was taken away`);
        if (!isStored) input.warn(input.gzipMismatches());
        const next = !isStored && isGzip(input.stored) ? gzip(content) : content;
        const keep = keepInRun ?? (keepsBackup ? keepBeside : undefined);
        const { backup, warnings } = rewriteFile(input.path, input.stored, next, keep);
        input.warn(warnings);
        return backup;
      },
    });

    // A command that dies of a signal seems to have failed, so the same command must find its run unfinished.
    if (recorder && options.isResumable !== false) await signals?.poll();
    if (signals?.interruption) say(`Interrupted. ${backups ? HOW_TO_FINISH : NO_WAY_TO_FINISH}`);
    else {
      // While a file keeps its change, the run that made it must stay open to be resumed.
      if (!options.isDry && status === 0 && options.undoes?.hasEnded === false) abandon(options.undoes);
      recorder?.end();
    }
    const interruption = await signals?.poll();
    if (interruption) throw interruption;
    return status;
  } finally {
    locks?.release();
    signals?.close();
    forgetAccess();
    if (recorder?.number !== undefined) sayCommand(`To undo this: ${backups?.undoCommand(recorder.number)}`);
  }
}

/** A run over one file, which is locked before `work` reads it. Its errors are printed with excerpts. */
export function changeFile(
  settings: Settings,
  input: Input,
  work: (run: ActiveRun) => number,
  options: RunOptions = {},
): Promise<number> {
  // Standard input is never written, and Ctrl-C must end the wait for it.
  return inRun(settings, [input.path], { ...options, isDry: input.path === "-" }, (run) => {
    let doubts: readonly Issue[] | undefined;
    try {
      doubts = run.doneBefore(input);
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      doubts = error.issues;
    }
    if (!doubts) return input.reporting(() => withinEngineLimits(() => work(run)));
    input.warn(doubts);
    say(`${input.name}: the run had reached this file, so it is not changed again; the run has now ended`);
    return doubts.length > 0 ? 1 : 0;
  });
}

function digestOfScript(file: string): string {
  return digestOf(withIoErrors("read the script", file, () => fs.readFileSync(file)));
}

function waiting(signals: SignalWatch): (directory: string, pid: string) => Promise<void> {
  let tellsAt = Date.now() + SILENT_WAIT;
  return async (directory, pid) => {
    if (Date.now() > tellsAt) {
      say(`Waiting for lpcsave, process ${pid}, which is changing files in ${path.relative(".", directory) || "."}`);
      tellsAt = Number.POSITIVE_INFINITY;
    }
    // The pause is random, so that two commands which stepped back together do not meet again.
    await new Promise((resume) => setTimeout(resume, Math.random() * LONGEST_PAUSE));
    if (signals.interruption) throw signals.interruption;
  };
}
