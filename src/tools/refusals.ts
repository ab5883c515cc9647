// A writer refuses values, and knows no text. This finds the places in an edited text that its refusals are about.

import type { BoundFile } from "../edit/bound-file.js";
import { placeAt } from "../edit/paths.js";
import { type Issue, leniently } from "../issues/error.js";
import { type Codec, encodeLosslessly } from "../text/source/codec.js";

/** `codec` is that of the file that was to be written. A doubtful escape comes first, since it may be the cause. */
export function placeRefusals(issues: readonly Issue[], edited: BoundFile, codec: Codec | undefined): Issue[] {
  const placed = issues.map((issue) => {
    const { line, code, path } = issue;
    if (line !== undefined) return issue;
    const at = code === "encoding" && codec ? firstLacking(edited.source.text, codec) : -1;
    if (at >= 0) return { ...issue, ...edited.parsed.lines.extentOf(at) };
    const steps = path ? leniently(() => placeAt(edited, path).at.steps()) : undefined;
    return (steps && edited.place([{ issue, steps }])[0]) ?? issue;
  });
  const lines = new Set(placed.map(({ line }) => line));
  const doubts = edited.reading.warnings.filter(({ code, line }) => code === "ambiguous-string" && lines.has(line));
  return [...doubts, ...placed];
}

function firstLacking(text: string, codec: Codec): number {
  const lacking = [...new Set(text)].find((character) => !leniently(() => encodeLosslessly(character, codec)));
  return lacking === undefined ? -1 : text.indexOf(lacking);
}
