// A missing bracket takes the closer of the one around it, so the grammar misses it far too late. The indentation knows better.

const TOKEN = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|\n[ \t]*(?=\S)|\((?:<\w+>|.)|\)/g;
const CLOSER = /^[}\]>/*%]?\)/;

export interface Gap {
  /** Where the bracket opens. */
  opener: number;
  /** The first token that is indented as if the bracket were closed. */
  at: number;
}

/** The first bracket, of the one at `from` and those inside it, that is still open where the indentation has left it. */
export function findGap(text: string, from: number, to: number): Gap | undefined {
  const lineStart = text.lastIndexOf("\n", from) + 1;
  let indent = text.slice(lineStart, from + 1).search(/[^ \t]/);
  const open: { opener: number; indent: number }[] = [];
  for (const { 0: token, index } of text.slice(from, to + 1).matchAll(TOKEN)) {
    if (token[0] === "(") open.push({ opener: from + index, indent });
    else if (token === ")") open.pop();
    else if (token[0] === "\n") {
      const [at, inner] = [from + index + token.length, open.at(-1)];
      const ahead = text.slice(at, at + 2);
      if (/^\/[/*]/.test(ahead)) continue;
      indent = token.length - 1;
      // Text that is not indented at all says nothing.
      const isBeside = indent > 0 && indent === inner?.indent && !CLOSER.test(ahead);
      if (inner && (indent < inner.indent || isBeside)) return { opener: inner.opener, at };
    }
  }
  return undefined;
}
