// Finds the bytes that a file's encoding does not decode, and says where they are.
import { type Issue, leniently } from "../issues/error.js";
import { withCause } from "../issues/notes.js";
import { formatPath, type Step } from "../issues/path.js";
import { unlessFaulty } from "../text/grammar/fault.js";
import { parseSource } from "../text/grammar/parse.js";
import { childrenOf, type Node } from "../text/grammar/tree.js";
import { type Codec, decodeLosslessly, findStrayByte, LATIN1, nameOf } from "../text/source/codec.js";
import { Lines } from "../text/source/lines.js";
import type { SourceText } from "../text/source/source.js";

const MOST_WARNINGS = 10;
/** A syntax tree is far larger than its text, so for a longer file the warning gives a position but no path. */
const LONGEST_PARSED = 4_000_000;

/** `decoded` is the whole file, as `decodeLosslessly` gives it. */
export function warnOfUndecoded(source: SourceText, codec: Codec, decoded: string): Issue[] {
  const isSuspect = findStrayByte(decoded) || hidesHalfInEscape(source, codec);
  if (!isSuspect) return [];
  const warning = (text: string, place: Partial<Issue>): Issue[] => {
    const stray = findStrayByte(text);
    if (!stray) return [];
    const cause =
      text[stray.at + 1] === "\x1b"
        ? `half a character in ${nameOf(codec)}, with a colour code behind it`
        : `not ${nameOf(codec)}, or is only half a character`;
    const message = `${place.path || "the text"} holds the byte ${stray.hex}, which is ${cause}`;
    return [withCause({ code: "encoding", message, ...place }, `some bytes are not ${nameOf(codec)}`)];
  };

  const lines = new Lines(source.text);
  const warnings: Issue[] = [];
  const steps: Step[] = [];
  const visit = (node: Node, step?: Step): void => {
    if (warnings.length === MOST_WARNINGS) return;
    if (step) steps.push(step);
    if (node.kind === "scalar") {
      if (typeof node.value === "string" && findStrayByte(node.value))
        warnings.push(...warning(node.value, { path: formatPath(steps), ...lines.extentOf(node.start, node.end) }));
    } else if (node.kind === "mapping") {
      for (const [keyNode, ...values] of node.rows) {
        const key = keyNode.kind === "scalar" ? keyNode.value : [];
        visit(keyNode, { kind: "key", key });
        for (const value of values) visit(value, { kind: "entry", key });
      }
    } else if (node.kind === "array")
      for (const [index, item] of node.items.entries()) visit(item, { kind: "index", index });
    else for (const child of childrenOf(node)) visit(child);
    if (step) steps.pop();
  };
  const parse = () => unlessFaulty(() => parseSource(source, source.header.isSingle));
  const parsed = source.text.length > LONGEST_PARSED ? undefined : leniently(parse);
  for (const { name, value } of parsed?.tree.variables ?? []) visit(value, { kind: "variable", name });
  if (warnings.length > 0) return warnings;
  return warning(decoded, new Lines(decoded).positionOf(findStrayByte(decoded)?.at ?? 0));
}

/** Detects half a multibyte character followed by an escape's backslash, which together decode as a whole character. */
function hidesHalfInEscape({ text, stringCodec }: SourceText, codec: Codec): boolean {
  if (!stringCodec || !/[\x80-\xff]\\[^\\]/.test(text)) return false;
  const unescaped = text.replace(/\\./g, (spelt) => (spelt === "\\\\" ? "\\" : " "));
  return findStrayByte(decodeLosslessly(LATIN1.encode(unescaped), codec)) !== undefined;
}
