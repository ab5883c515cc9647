import path from "node:path";
import { counted, fail, leniently, SavefileError } from "../../issues/error.js";
import { KeptEdit } from "../../node/kept-edit.js";
import { locate } from "../../node/mudlib/load-program.js";
import { sameBytes } from "../../text/source/codec.js";
import { type Accepted, type CarriedOver, Draft } from "../../tools/draft.js";
import { differenceLines } from "../differences.js";
import { runEditor } from "../editor.js";
import { type Input, REPORTED } from "../input.js";
import { printIssues } from "../messages.js";
import { type ActiveRun, changeFile } from "../run.js";
import { type Flags, Settings } from "../settings.js";
import { shellWord } from "../shell.js";
import { ask, printError, say, sayCommand, stderrIsTerminal } from "../terminal.js";

const MOST_LINES = 20;

/** The flags that decide how the text is read and checked and where the old file goes, as they would be given from any directory. */
function lasting(flags: Flags): Flags {
  const whole = (given?: string): string | undefined => given && (locate(given) ?? given);
  const { define, dialect, encoding, maxSize, maxDepth } = flags;
  const chosen = {
    program: whole(flags.program),
    root: whole(flags.root),
    includeDir: flags.includeDir?.map(whole),
    autoInclude: whole(flags.autoInclude),
    autoInherit: whole(flags.autoInherit),
    typeCheck: flags.typeCheck === false ? false : undefined,
    driverCheck: flags.driverCheck === false ? false : undefined,
    backupDir: flags.backupDir && path.resolve(flags.backupDir),
    acceptLoss: flags.acceptLoss,
    maxSize,
    maxDepth,
    define,
    dialect,
    encoding,
  };
  return Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== undefined));
}

function resumeCommand(file: string): string {
  return `lpcsave edit ${shellWord(file)} --resume`;
}

function agrees(question: string, byDefault: boolean): boolean {
  const answer = ask(`${question} ${byDefault ? "[Y/n]" : "[y/N]"} `);
  return answer === "" ? byDefault : /^(?:y|yes|e|edit)$/i.test(answer ?? "");
}

class Session {
  /** The editor came back before anybody could have typed, so it may still have the text open. */
  private editorReturnedAtOnce = false;

  constructor(
    private readonly input: Input,
    private readonly draft: Draft,
    private readonly settings: Settings,
    private kept: KeptEdit,
  ) {}

  async run(resumes: boolean): Promise<number> {
    let isOver = false;
    try {
      const accepted = this.input.reporting(() => {
        if (resumes && !sameBytes(this.kept.original, this.draft.text)) this.catchUp();
        return this.revise();
      });
      if (!accepted && this.editorReturnedAtOnce) return this.input.reporting(() => this.unchanged());
      const conclude = (run?: ActiveRun): number => {
        const status = run && accepted?.bytes ? this.save(accepted, accepted.bytes, run) : this.unchanged(accepted);
        this.close(
          accepted?.losesComments
            ? "The driver form has no comments, so yours could not be kept in the savefile."
            : undefined,
        );
        isOver = true;
        return status;
      };
      if (!accepted?.bytes) return this.input.reporting(conclude);
      return await changeFile(this.settings, this.input, conclude, { isResumable: false });
    } finally {
      if (!isOver && (this.editorReturnedAtOnce || this.kept.holdsWork)) {
        say(`Your text is kept in ${this.kept.textPath}`);
        sayCommand(`To apply it to the file as it is then: ${resumeCommand(this.input.path)}`);
      } else if (!isOver) this.kept.remove();
    }
  }

  private text(): Input {
    return this.settings.input(this.kept.textPath);
  }

  /** The text stays only if something that was typed went nowhere. */
  private close(whatWasLost: string | undefined): void {
    const editorsFiles = this.kept.editorsFiles();
    if (whatWasLost === undefined && editorsFiles.length === 0) this.kept.remove();
    else this.kept.retire();
    for (const file of editorsFiles) say(`The editor left ${file}, which may hold text that was not saved.`);
    if (whatWasLost === undefined) return;
    say(whatWasLost);
    say(`Your text is kept in ${this.kept.textPath}`);
  }

  /** Prints the text's errors, and gives the line to reopen it at. Throws if the user gives up. */
  private offerToMend(error: unknown, text: Input): number | undefined {
    if (!(error instanceof SavefileError)) throw error;
    printIssues("error", error.issues, text);
    const line = error.issues[0]?.line;
    say(`Your text is in ${text.name}`);
    if (agrees(`Edit again${line ? ` at line ${line}` : ""}?`, true)) return line;
    return fail("syntax", "the edited text has errors, so the file was not changed");
  }

  /** Carries the kept edit over to the file as it is now. */
  private catchUp(): void {
    const { input, draft } = this;
    if (draft.faults.length > 0) fail("syntax", "the file is damaged now, so the kept edit cannot be applied to it");
    for (;;) {
      const text = this.text();
      let merged: CarriedOver;
      try {
        merged = draft.merge(this.kept.original, text.bytes);
        if (this.settings.flags.strict && merged.warnings.length > 0) throw new SavefileError(merged.warnings);
      } catch (error) {
        runEditor(text.path, this.offerToMend(error, text));
        continue;
      }
      const { conflicts } = merged;
      if (conflicts.length > 0) {
        say(`${input.name}: error: ${counted(conflicts.length, "path")} changed both in the file and in your edit:`);
        for (const conflict of conflicts) say(`  ${conflict}`);
        say("Nothing was saved. In your text, put back what those held, or what they hold now.");
        throw REPORTED;
      }
      const next = KeptEdit.create(input.path, { ...lasting(this.settings.flags) }, draft.text, merged.text);
      text.warn(merged.warnings);
      const doubt = merged.warnings.length > 0 ? "What was warned of was carried over as it reads." : undefined;
      this.close(merged.losesComments ? "Comments could not be carried over to the new text." : doubt);
      this.kept = next;
      return;
    }
  }

  /** Edits until the text is right, and gives what to write. Undefined if the text is as it was. */
  private revise(): Accepted | undefined {
    const { draft, settings } = this;
    for (let line = draft.faults[0]?.line; ; ) {
      const before = leniently(() => this.text().bytes);
      const returnedAtOnce = runEditor(this.kept.textPath, line);
      const text = this.text();
      this.editorReturnedAtOnce = returnedAtOnce && before !== undefined && sameBytes(text.bytes, before);
      const isUnedited = sameBytes(text.bytes, draft.text);
      if (this.editorReturnedAtOnce && (isUnedited || stderrIsTerminal()))
        say('The editor returned at once. If it opens a window, make it wait for that: EDITOR="code --wait".');
      if (isUnedited) return undefined;

      let accepted: Accepted;
      try {
        accepted = draft.accept(text.bytes);
        if (settings.flags.strict && accepted.warnings.length > 0) throw new SavefileError(accepted.warnings);
      } catch (error) {
        line = this.offerToMend(error, text);
        continue;
      }
      text.warn(accepted.warnings);
      line = accepted.warnings[0]?.line;
      if (accepted.losses.length > 0 && accepted.bytes && !settings.flags.acceptLoss) {
        line = accepted.losses[0]?.line;
        if (!this.acceptsLoss(line)) continue;
        return accepted;
      }
      if (!stderrIsTerminal()) return accepted;
      if (this.editorReturnedAtOnce && !agrees("Save the text as it is?", false))
        fail("io", "the file was not changed");
      if (this.editorReturnedAtOnce || !line || !agrees(`Edit again at line ${line}, before it is saved?`, false))
        return accepted;
    }
  }

  /** False if the user wants to edit again. It throws if the user gives up, or cannot be asked. */
  private acceptsLoss(line: number | undefined): boolean {
    if (agrees(`Some of your text would be lost or misread. Edit again${line ? ` at line ${line}` : ""}?`, true))
      return false;
    if (agrees("Save it all the same?", false)) return true;
    return fail("loss", "the edit would lose data, so the file was not changed; --accept-loss saves it all the same");
  }

  private save({ differences }: Accepted, bytes: Uint8Array, run: ActiveRun): number {
    const { limits } = this.settings.options;
    const display = { limits, descriptor: 2, mostLines: MOST_LINES, longestValue: 200 } as const;
    const backup = run.replace(this.input, bytes);
    for (const line of leniently(() => differenceLines(differences(), display)) ?? []) printError(`${line}\n`);
    say(`${this.input.name}: saved; the old file is ${backup}`);
    return 0;
  }

  private unchanged(accepted?: Accepted): number {
    const misfits = accepted ? [] : this.draft.misfits();
    printIssues("error", misfits, this.input);
    const isBroken = misfits.length > 0 || this.draft.faults.length > 0;
    say(`${this.input.name}: unchanged${isBroken ? ", and still broken" : ""}`);
    return isBroken ? 1 : 0;
  }
}

export async function edit(file: string, given: Flags & { resume?: boolean }): Promise<number> {
  if (file === "-") fail("bad-option", "edit needs a file, and cannot work on standard input");
  const earlier = KeptEdit.of(file);
  const typedIn = earlier.filter((kept) => kept.hasChanges);
  const resumed = given.resume ? (typedIn[0] ?? earlier[0] ?? fail("io", `no edit of ${file} is kept`)) : undefined;
  // A loss must be accepted anew.
  const flags = resumed
    ? { ...given, ...resumed.record.flags, ...lasting(given), acceptLoss: given.acceptLoss }
    : given;

  const settings = new Settings(flags, file);
  const input = settings.input(file);
  const options = { ...input.options, acceptLoss: flags.acceptLoss };
  const draft = input.reporting(() => new Draft(input.bytes, { ...options, program: input.program() }));
  input.refuseUnwritable();
  printIssues("error", draft.faults, input);
  input.warn(draft.warnings);

  const kept = resumed ?? KeptEdit.create(file, { ...lasting(flags) }, draft.text);
  try {
    return await new Session(input, draft, settings, kept).run(resumed !== undefined);
  } finally {
    // Said last, since an editor hides what came before it.
    for (const other of typedIn.filter((other) => other !== resumed))
      sayCommand(`An earlier edit is still in ${other.textPath}; \`${resumeCommand(file)}\` takes the latest.`);
  }
}
