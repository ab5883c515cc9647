// FluffOS, and MudOS before it.
import { type Dialect, flags } from "../dialect.js";
import { capacityOf } from "./capacity.js";
import { FluffosReader } from "./reader.js";
import { FluffosWriter } from "./writer.js";

/** A path, and not a damaged `#3:2`: reading LDMud's strings as FluffOS spells them would garble them unseen. */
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
  programIn: (header) => header.slice(1),
  explain: (ahead, _behind, expectsValue) =>
    expectsValue && ahead.startsWith("(/")
      ? ["syntax", "(/ starts a FluffOS class; read the file with --dialect fluffos"]
      : undefined,

  syntaxOf: () => ({ escapes: "literal", hasClasses: true, hasEmptySlots: true }),
  escapesUnicode: false,
  byPosition: true,
  Reader: FluffosReader,
  Writer: FluffosWriter,
  capacityOf,

  omitsZeros: true,
  savedVariables: (program) => program.indexes.savable,

  macros: {
    ...flags(`MUDOS FLUFFOS __SENSIBLE_MODIFIERS__ __STRUCT_CLASS__ __STRUCT_STRUCT__ __HAVE_ZLIB__ __PACKAGE_CORE__
      __PACKAGE_OPS__ __PACKAGE_CONTRIB__ __PACKAGE_DEVELOP__ __PACKAGE_MATH__ __PACKAGE_MATRIX__ __PACKAGE_PARSER__
      __PACKAGE_SOCKETS__ __PACKAGE_UIDS__ __PACKAGE_MUDLIB_STATS__ __PACKAGE_PCRE__`),
    __VERSION__: '"fluffos"',
    __SAVE_EXTENSION__: '".o"',
    SIZEOFINT: "8",
    MAX_INT: "9223372036854775807",
    MIN_INT: "(-9223372036854775807-1)",
    MAX_FLOAT: "1.7976931348623157e308",
    MIN_FLOAT: "2.2250738585072014e-308",
  },
  escapeRadix: 8,
};
