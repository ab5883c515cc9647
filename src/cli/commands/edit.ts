import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fail, SavefileError } from "../../issues/error.js";
import { sameBytes } from "../../text/source/codec.js";
import { type Accepted, Draft } from "../../tools/draft.js";
import { runEditor } from "../editor.js";
import { Input } from "../input.js";
import { printIssues } from "../messages.js";
import { type Flags, Settings } from "../settings.js";
import { ask, say, stderrIsTerminal } from "../terminal.js";

/** Edits until the text is right, and gives what to write. Undefined if there is nothing to. */
function revise(draft: Draft, scratch: string, settings: Settings): Accepted | undefined {
  for (let line = draft.faults[0]?.line; ; ) {
    runEditor(scratch, line);

    const subject = new Input(scratch, settings.options);
    if (sameBytes(subject.bytes, draft.text)) return undefined;
    try {
      const accepted = draft.accept(subject.bytes);
      if (settings.flags.strict && accepted.warnings.length > 0) throw new SavefileError(accepted.warnings);
      subject.warn(accepted.warnings);
      line = accepted.warnings[0]?.line;
      const reconsiders =
        line !== undefined &&
        stderrIsTerminal() &&
        /^y/i.test(ask(`Edit again at line ${line}, before it is saved? [y/N] `) ?? "");
      if (reconsiders) continue;
      return accepted;
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      printIssues("error", error.issues, subject);
      line = error.issues[0]?.line;
    }
    const answer = ask(`Your text is in ${scratch}\nEdit again${line ? ` at line ${line}` : ""}? [Y/n] `);
    if (answer === undefined || !/^(?:y|yes|e|edit|)$/i.test(answer))
      fail("syntax", "the edited text has errors, so the file was not changed");
  }
}

export function edit(file: string, flags: Flags): number {
  if (file === "-") fail("bad-option", "edit needs a file, and cannot work on standard input");
  const settings = new Settings(flags, file);
  const input = settings.input(file);
  const options = { ...settings.options, acceptLoss: flags.acceptLoss };
  const draft = input.reporting(() => new Draft(input.bytes, settings.programFor(input), options));
  input.refuseUnwritable();
  printIssues("error", draft.faults, input);
  input.warn(draft.warnings);

  const directory = fs.mkdtempSync(path.join(os.tmpdir(), "lpcsave-"));
  const scratch = path.join(directory, path.basename(file).replace(/\.gz$/, ""));
  fs.writeFileSync(scratch, draft.text, { mode: 0o600 });
  let keepsScratch = true;
  try {
    input.reporting(() => {
      const accepted = revise(draft, scratch, settings);
      if (!accepted?.bytes) say(`${input.name}: unchanged`);
      else say(`${input.name}: saved; the old file is ${input.replace(accepted.bytes, true)}`);
      keepsScratch = accepted?.losesComments ?? false;
      if (keepsScratch) say("The driver form has no comments, so yours could not be kept in the savefile.");
    });
  } finally {
    if (keepsScratch) say(`Your text is kept in ${scratch}`);
    else fs.rmSync(directory, { recursive: true, force: true });
  }
  return 0;
}
