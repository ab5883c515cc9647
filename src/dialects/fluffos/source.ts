import { flags, type SourceRules } from "../source-rules.js";

export const source: SourceRules = {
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
