// FluffOS, and MudOS before it.

import { dialectOption } from "../../issues/advice.js";
import type { Dialect } from "../dialect.js";
import { capacityOf } from "./capacity.js";
import { FluffosJudge } from "./judge.js";
import { FluffosReader } from "./reader.js";
import { source } from "./source.js";
import { FluffosWriter } from "./writer.js";

/**
 * Whether the header is a path. A damaged `#3:2` must not count, or LDMud's strings would be silently misread as
 * FluffOS's.
 */
function isProgramHeader(header: string): boolean {
  const path = /^#(?:\/[^\0-\x1f\x7f:]+|[^\0- \x7f:"#]+)$/;
  return (
    path.test(header) && /[A-Za-z\x80-\uffff]/.test(header) && (!/^#.?\d/.test(header) || /\/|\.[a-z]/.test(header))
  );
}

export const fluffos: Dialect = {
  title: "FluffOS",

  formats: [],
  standIns: [{ tag: "#mudos" }],
  parseHeader: (line) => (isProgramHeader(line) ? {} : undefined),
  headerFor: (_format, program) => program && `#/${program}`,
  savesBareValues: true,
  programIn: (header) => header.slice(1),
  explain: (ahead, _behind, expectsValue) =>
    expectsValue && ahead.startsWith("(/")
      ? ["syntax", `(/ starts a FluffOS class; read the file with ${dialectOption("fluffos")}`]
      : undefined,

  syntaxOf: () => ({ escapes: "literal", hasClasses: true, hasEmptySlots: true }),
  escapesUnicode: false,
  byPosition: true,
  Reader: FluffosReader,
  Writer: FluffosWriter,
  capacityOf,
  Judge: FluffosJudge,

  omitsZeros: true,
  restoresNosaveInherits: true,
  offersLostVariables: true,
  savedVariables: (program) => program.indexes.savable,

  droppedEndings: [".lpc", ".c", ".o", ".o.gz"],
  readsGzip: true,
  source,
};
