// Whether a program's code saves, and which paths it names.
import { normalisePath } from "../../lpc/mudlib.js";
import { withoutEnding } from "./names.js";

export interface Habits {
  saves: boolean;
  restores: boolean;
  /** From the root. Each may be the start of a longer one, and has no slash at either end. */
  paths: Set<string>;
}

/** The tokens have their macros put in, so `SAVE_DIR + "board"` is two strings. */
export function habitsOf(tokens: readonly string[]): Habits {
  const paths = new Set<string>();
  let run = "";
  for (const token of [...tokens, ";"]) {
    if (token.startsWith('"')) run += token.slice(1, -1);
    else if (run !== "" && token !== "+" && token !== "(" && token !== ")") {
      if (!/\s/.test(run)) paths.add(withoutEnding(normalisePath(run.replace(/%.*/, ""))));
      run = "";
    }
  }
  paths.delete("");
  const calls = (efun: string): boolean => tokens.some((token) => token.endsWith(efun));
  return { saves: calls("save_object"), restores: calls("restore_object"), paths };
}
