// The dialect of LDMud and the LPMud drivers before it. It is also this library's default.
import { dialectOption } from "../../issues/advice.js";
import { abbreviate } from "../../issues/quote.js";
import { Fault } from "../../text/grammar/fault.js";
import type { Format } from "../../text/source/source.js";
import { OLD_HALVES } from "../../text/spelling/floats.js";
import type { Dialect } from "../dialect.js";
import { capacityOf } from "./capacity.js";
import { LdmudJudge } from "./judge.js";
import { NamesakeSearch } from "./namesakes.js";
import { LdmudReader } from "./reader.js";
import { source } from "./source.js";
import { LdmudWriter } from "./writer.js";

const NEWEST_FORMAT = 3;

const rawStringWarning = (): string =>
  "the file has no header, so this string was read as LPMud wrote it, without escapes; " +
  `give ${dialectOption("ldmud")} to confirm that, ${dialectOption("fluffos")} if MudOS wrote it, or ${dialectOption("dgd")} if DGD did`;

export const ldmud: Dialect = {
  title: "LDMud",

  formats: [0, 1, 2, NEWEST_FORMAT],
  standIns: [
    { tag: "#lpmud" },
    { tag: "#lpmud-escaped", escapesControls: true },
    { tag: "#amylaar", format: 0, header: "#" },
  ],
  parseHeader(line, at) {
    const version = /^#(?:(\d+):\d+)?$/.exec(line);
    if (!version) return undefined;
    const format = Number(version[1] ?? 0);
    if (format <= NEWEST_FORMAT) return { format: format as Format };
    const message = `the file is in format ${abbreviate(version[1] as string)}, and the newest known is ${NEWEST_FORMAT}`;
    throw new Fault("newer-version", message, at, at + line.length);
  },
  // The host number 2 in a header means that floats are IEEE doubles.
  headerFor: (format) => (format === undefined ? undefined : `#${format}:2`),

  syntaxOf: (format, isNamed) => ({
    escapes: "driver",
    hasRawStrings: format === undefined,
    rawStringWarning: isNamed || format !== undefined ? undefined : rawStringWarning(),
  }),
  halvesOf: (format = 0) => (format < 2 ? OLD_HALVES : undefined),
  escapesUnicode: true,
  byPosition: false,
  Reader: LdmudReader,
  Writer: LdmudWriter,
  capacityOf,
  Judge: LdmudJudge,

  omitsZeros: false,
  savedVariables: (program) => program.indexes.unshadowed,
  Search: NamesakeSearch,

  droppedEndings: [".c"],
  source,
};
