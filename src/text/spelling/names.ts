// The bare names inside inert values, as grammar/savefile.peggy spells them.
import type { ClosureTarget } from "../../values/inert.js";

const NAME = String.raw`[A-Za-z_\x80-\uffff][\w\x80-\uffff]{0,1023}`;
const OPERATOR = String.raw`\([{[<]|,|\[,[<>]?(?:\.\.(?:[<>]?\])?|\](?!\)))|\[[<>]?(?:\.\.(?:[<>]?\](?!\)))?)?|(?:(?!/[*/])[-+*/%&|^~!?=<>.]){1,4}`;
const FUNCTION = String.raw`[\w#\x80-\uffff]{1,1024}(?:[|-](?:[\w./#+@~|!"$%&'=?^\x80-\uffff-]|\\[ -~]){1,4096})?`;

export const CLOSURE_LETTERS: Record<ClosureTarget, string> = { efun: "e", simul_efun: "s", lfun: "l", variable: "v" };

export const CLOSURE_NAMES: Record<ClosureTarget, RegExp> = {
  efun: new RegExp(`${OPERATOR}|${NAME}`, "y"),
  simul_efun: new RegExp(NAME, "y"),
  lfun: new RegExp(FUNCTION, "y"),
  variable: new RegExp(NAME, "y"),
};

export const TYPE_TEXT =
  /(?=[A-Za-z<])(?!(?:true|false|null)\b)(?:[\w *|<>/.\x80-\uffff]|"(?:[ !#-[\]-~\x80-\uffff]|\\[ -~]){0,1024}"){1,4096}/y;

const BARE_NAMES = new RegExp(String.raw`\n${NAME} |#[slvc]:${FUNCTION}|\[${TYPE_TEXT.source}\]`, "g");

export function withoutBareNames(text: string): string {
  return text.replace(BARE_NAMES, "");
}

export function matchesWhole(pattern: RegExp, text: string): boolean {
  pattern.lastIndex = 0;
  return pattern.test(text) && pattern.lastIndex === text.length;
}
