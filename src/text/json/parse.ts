import { fail, type Issue, messageOf } from "../../issues/error.js";
import { abbreviate, quote } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import { MOST_FAULTS } from "../grammar/fault.js";
import { decodeText } from "../source/decode.js";
import { Lines } from "../source/lines.js";

/** JSON as an editor may leave it, with a line and column for its fault where the engine tells one. */
export function parseJson(input: string | Uint8Array): { json: unknown; warnings: Issue[] } {
  const { text, encoding } = decodeText(input);
  if (encoding === "latin1") fail("encoding", "JSON must be UTF-8, and this is not");
  try {
    return { json: JSON.parse(text), warnings: repeatedKeys(text) };
  } catch (error) {
    const offset = /at position (\d+)/.exec(messageOf(error))?.[1];
    const cause = messageOf(error).replace(/ in JSON at position.*/, "");
    return fail("syntax", `this is not valid JSON: ${cause}`, offset ? new Lines(text).extentOf(Number(offset)) : {});
  }
}

/** `JSON.parse` keeps the last of two equal keys without a word. The text must be valid. */
function repeatedKeys(text: string): Issue[] {
  const warnings: Issue[] = [];
  const lines = new Lines(text);
  const objects: Set<string>[] = [];
  for (let at = 0, start = 0, end = 0; at < text.length && warnings.length < MOST_FAULTS; at++) {
    if (text[at] === "{") objects.push(new Set());
    else if (text[at] === "}") objects.pop();
    else if (text[at] === '"') {
      for (start = at++; text[at] !== '"'; at++) if (text[at] === "\\") at++;
      end = at + 1;
    } else if (text[at] === ":") {
      const [keys, key] = [objects.at(-1) as Set<string>, JSON.parse(text.slice(start, end))];
      if (addIfNew(keys, key)) continue;
      const message = `the key ${quote(abbreviate(key))} occurs twice in this object; the last one wins`;
      warnings.push({ code: "duplicate", message, ...lines.extentOf(start, end) });
    }
  }
  return warnings;
}
