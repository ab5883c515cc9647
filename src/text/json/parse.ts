import { fail, messageOf } from "../../issues/error.js";
import { Lines } from "../source/lines.js";
import { decodeText } from "../source/source.js";

/** JSON as an editor may leave it, with a line and column for its fault where the engine tells one. */
export function parseJson(input: string | Uint8Array): unknown {
  const { text, encoding } = decodeText(input);
  if (encoding === "latin1") fail("encoding", "JSON must be UTF-8, and this is not");
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = /at position (\d+)/.exec(messageOf(error))?.[1];
    const position = offset === undefined ? {} : new Lines(text).positionOf(Number(offset));
    return fail(
      "syntax",
      `this is not valid JSON: ${messageOf(error).replace(/ in JSON at position.*/, "")}`,
      position,
    );
  }
}
