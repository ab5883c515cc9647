// The bare names inside inert values, as grammar/savefile.peggy spells them.
import type { ClosureTarget } from "../../values/inert.js";

const NAME = String.raw`[A-Za-z_]\w{0,1023}`;
const OPERATOR = String.raw`\([{[<]|,|\[,[<>]?(?:\.\.(?:[<>]?\])?|\](?!\)))|\[[<>]?(?:\.\.(?:[<>]?\](?!\)))?)?|(?:(?!/[*/])[-+*/%&|^~!?=<>.]){1,4}`;
const FUNCTION = String.raw`[\w#]{1,1024}(?:[|-](?:[\w./#+@~|-]|\\[!-~]){1,4096})?`;

export const CLOSURE_LETTERS: Record<ClosureTarget, string> = { efun: "e", simul_efun: "s", lfun: "l", variable: "v" };

export const CLOSURE_NAMES: Record<ClosureTarget, RegExp> = {
  efun: new RegExp(`${OPERATOR}|${NAME}`, "y"),
  simul_efun: new RegExp(NAME, "y"),
  lfun: new RegExp(FUNCTION, "y"),
  variable: new RegExp(NAME, "y"),
};

export const TYPE_TEXT = /(?=[A-Za-z<])(?!(?:true|false|null)\b)(?:[\w *|<>/.]|"[ !#-~]{0,1024}"){1,4096}/y;

export function matchesWhole(pattern: RegExp, text: string): boolean {
  pattern.lastIndex = 0;
  return pattern.test(text) && pattern.lastIndex === text.length;
}
