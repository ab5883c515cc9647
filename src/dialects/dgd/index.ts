// The DGD dialect. Its files have no header, so they are recognised by their containers, their floats and nil.

import { dialectOption } from "../../issues/advice.js";
import type { Dialect } from "../dialect.js";
import { capacityOf } from "./capacity.js";
import { fromHex, HALVES, halvesAgree, rounded } from "./floats.js";
import { DgdJudge } from "./judge.js";
import { DgdReader } from "./reader.js";
import { source } from "./source.js";
import { DgdWriter } from "./writer.js";

// These patterns look only at the start of each line's value, so the contents of a string cannot mislead them.
const COUNT_OR_FLOAT = /(?:^|\n)(?:\w+ )?(?:\([{[]\d+\||-?\d[\d.e+-]{0,30}=[0-9a-f]{12}(?![\w:]))/;
const NIL_LINE = /(?:^|\n)(?:\w+ )?nil\n/;
const NEVER_WRITTEN = /(?:^|\n)\w+ (?:0\n|[(<]|-?\d+\.)|\r[^\n]/;
const advice = (): string => `if DGD wrote the file, read it with ${dialectOption("dgd")}`;

export const dgd: Dialect = {
  title: "DGD",

  formats: [],
  standIns: [{ tag: "#dgd" }],
  parseHeader: () => undefined,
  headerFor: () => undefined,
  recognises: (text) => COUNT_OR_FLOAT.test(text) || (NIL_LINE.test(text) && !NEVER_WRITTEN.test(text)),
  mayHaveWritten: (text) => !NEVER_WRITTEN.test(text),
  explain(ahead, behind, expectsValue) {
    if (expectsValue && /^nil\b/.test(ahead)) return ["syntax", `nil is DGD's; here, write 0, or ${advice()}`];
    if (ahead.startsWith("|") && /\([{[]\d+$/.test(behind)) return ["syntax", `a count and | are DGD's; ${advice()}`];
    return /^=[0-9a-f]{12}\b/.test(ahead) ? ["bad-number", `this float is spelt as DGD does; ${advice()}`] : undefined;
  },

  syntaxOf: () => ({
    escapes: "letters",
    hasNil: true,
    hasCounts: true,
    mayBeEmpty: true,
    packedFloats: { fromHex, halvesAgree, rounded },
  }),
  halvesOf: () => HALVES,
  escapesUnicode: false,
  byPosition: false,
  hasNil: true,
  sharesEmptyArrays: true,
  Reader: DgdReader,
  Writer: DgdWriter,
  capacityOf,
  Judge: DgdJudge,

  omitsZeros: true,
  savedVariables: (program) => program.indexes.savable,

  // DGD adds no `.o`, so its save names have one already.
  droppedEndings: [".o"],
  source,
};
