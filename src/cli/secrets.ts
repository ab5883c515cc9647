// A command's words without the values in them, which may be passwords. A journal has only the words to go by.

const LEFT_OUT = "...";

/** Options that take the next word, which is no secret. */
const WITH_ARGUMENT =
  /^(?:-[ID]|--(?:program|root|include-dir|define|auto-include|auto-inherit|dialect|encoding|backup-dir|max-size|max-depth|from|script|format|to|to-encoding|under))$/;
/** A condition up to its operator. Within a path, `<` and `>` stand only in `[<1]`, in `->` and in quotes. */
const BEFORE_VALUE = /^(?:"(?:\\.|[^"\\])*"|\[<|->|[^"=!<>])*(?:[=!<>][=~]?\s*)?/s;

function withoutValue(option: string, argument: string): string {
  if (option === "--value") return LEFT_OUT;
  const kept = option === "--where" ? (BEFORE_VALUE.exec(argument)?.[0] ?? "") : argument;
  return kept === argument ? kept : kept + LEFT_OUT;
}

function isValue(command: string | undefined, operand: number): boolean {
  return command === "replace" ? operand < 2 : (command === "set" || command === "add") && operand >= 2;
}

/** Also gives the command's name, which options may come before. */
export function withoutValues(typed: readonly string[]): { name: string | undefined; words: string[] } {
  let name: string | undefined;
  let awaiting: string | undefined;
  let [operands, takesOptions] = [0, true];
  const words = typed.map((word) => {
    const option = awaiting;
    awaiting = undefined;
    if (option) return withoutValue(option, word);
    if (takesOptions && /^-(?:-|[ID])/.test(word)) {
      const [, flag, argument] = /^(--[\w-]+)=(.*)$/s.exec(word) ?? [];
      if (flag) return `${flag}=${withoutValue(flag, argument ?? "")}`;
      takesOptions = word !== "--";
      if (WITH_ARGUMENT.test(word) || word === "--value" || word === "--where") awaiting = word;
      return word;
    }
    if (name !== undefined) return isValue(name, operands++) ? LEFT_OUT : word;
    name = word;
    return word;
  });
  return { name, words };
}
