import { flags, type SourceRules } from "../source-rules.js";

export const source: SourceRules = {
  macros: {
    ...flags(`LPC3 __LDMUD__ __EUIDS__ __PCRE__ __LPC_NOSAVE__ __LPC_STRUCTS__ __LPC_LWOBJECTS__ __LPC_COROUTINES__
      __LPC_INLINE_CLOSURES__ __LPC_ARRAY_CALLS__ __LPC_LPCTYPES__`),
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
  escapeRadix: 10,
};
