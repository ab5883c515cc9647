// The names that a driver defines before it reads a program.
import type { Dialect } from "../schema/program.js";
import type { Macro } from "./macros.js";

const flags = (names: string): Record<string, string> =>
  Object.fromEntries(names.split(" ").map((name) => [name, "1"]));

/** LDMud 3.6.8, and FluffOS with its default options. Each value is LPC. */
export const DRIVER_DEFINES: Record<Dialect, Record<string, string>> = {
  ldmud: {
    ...flags("LPC3 __LDMUD__ __EUIDS__ __PCRE__ __LPC_NOSAVE__ __LPC_STRUCTS__ __LPC_LWOBJECTS__ __LPC_COROUTINES__"),
    ...flags("__LPC_INLINE_CLOSURES__ __LPC_ARRAY_CALLS__ __LPC_LPCTYPES__"),
    __VERSION__: '"3.6.8"',
    __VERSION_MAJOR__: "3",
    __VERSION_MINOR__: "6",
    __VERSION_MICRO__: "8",
    __VERSION_PATCH__: "0",
    __INT_MAX__: "9223372036854775807",
    __INT_MIN__: "(-9223372036854775807-1)",
    __FLOAT_MAX__: "1.7976931348623157e308",
    __FLOAT_MIN__: "2.2250738585072014e-308",
    __RESET_TIME__: "3600",
    __CLEANUP_TIME__: "7200",
    __ALARM_TIME__: "2",
    __HEART_BEAT_INTERVAL__: "2",
  },
  fluffos: {
    ...flags("MUDOS FLUFFOS __SENSIBLE_MODIFIERS__ __STRUCT_CLASS__ __STRUCT_STRUCT__ __HAVE_ZLIB__"),
    ...flags(
      "__PACKAGE_CORE__ __PACKAGE_OPS__ __PACKAGE_CONTRIB__ __PACKAGE_DEVELOP__ __PACKAGE_MATH__ __PACKAGE_MATRIX__",
    ),
    ...flags("__PACKAGE_PARSER__ __PACKAGE_SOCKETS__ __PACKAGE_UIDS__ __PACKAGE_MUDLIB_STATS__ __PACKAGE_PCRE__"),
    __VERSION__: '"fluffos"',
    __SAVE_EXTENSION__: '".o"',
    SIZEOFINT: "8",
    MAX_INT: "9223372036854775807",
    MIN_INT: "(-9223372036854775807-1)",
    MAX_FLOAT: "1.7976931348623157e308",
    MIN_FLOAT: "2.2250738585072014e-308",
  },
};

/** The directory `levels` above a file's own, with a slash at each end. */
function directoryOf(file: string, levels: number): string {
  return JSON.stringify(["", ...file.split("/").slice(0, -1 - levels), ""].join("/"));
}

// Which efuns a MUD's driver has cannot be known here. Code asks in order to fill a gap, so "yes" is the safer answer.
const HAS_EFUN: Macro = { parameters: ["name"], body: ["1"] };

export const PLACE_MACROS: Record<string, Macro> = {
  __FILE__: { body: ({ file }) => JSON.stringify(`/${file}`) },
  __LINE__: { body: ({ line }) => String(line) },
  __DIR__: { body: ({ file }) => directoryOf(file, 0) },
  __PATH__: { parameters: ["levels"], body: ({ file }, args) => directoryOf(file, Number(args[0]?.[0]?.text) || 0) },
  __EFUN_DEFINED__: HAS_EFUN,
  efun_defined: HAS_EFUN,
};
