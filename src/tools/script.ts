// Runs a keeper's script on a file, and migrates nothing.
import { type BoundFile, copyOfLines } from "../edit/bound-file.js";
import { applyChange } from "../edit/change.js";
import { refuseNewFaults } from "../edit/new-faults.js";
import { fold, unfold } from "../edit/saved-strings.js";
import { fail, type Issue } from "../issues/error.js";
import { type Step, variablesByKey } from "../persist/migrations.js";
import { writeSavefile } from "../persist/savefile.js";
import { UTF8 } from "../text/source/codec.js";
import { runScript } from "./migrate/script.js";

/** What a script gets for the strings that hold saved values, so that it needs no package. */
export interface SavedStrings {
  /** The value that a string holds, or its variables as an object. Undefined for any other string. */
  read(text: unknown): unknown;
  /** The string for a value, in the dialect of the string `like`. By default, in that of the file. */
  write(value: unknown, like?: unknown): string;
}

export function scripted(file: BoundFile, script: Step, acceptLoss?: boolean): { file: BoundFile; warnings: Issue[] } {
  const { lines } = runScript(script, file);
  const changed = applyChange(file, { lines }, acceptLoss);
  if (changed.file === file) return { file, warnings: [] };
  return { file: changed.file, warnings: refuseNewFaults(file, changed.file).concat(changed.warnings) };
}

export function savedStringsOf(file: BoundFile): SavedStrings {
  const emptyArray = (): string =>
    UTF8.decode(writeSavefile({ ...file.savefile, variables: [{ name: "", value: [] }] }, { style: "driver" }));
  return {
    read(text) {
      const saved = unfold(file, text, true);
      const variables = saved && variablesByKey(copyOfLines(saved.lines));
      return saved?.source.header.isSingle ? variables?.[""] : variables;
    },
    write(value, like = emptyArray()) {
      const saved = unfold(file, like) ?? fail("bad-option", "the second argument of write holds no saved value");
      const assign: Step = (variables) => {
        for (const name of Object.keys(variables)) delete variables[name];
        Object.assign(variables, saved.source.header.isSingle ? { "": value } : value);
      };
      return fold(scripted(saved, assign).file);
    },
  };
}
