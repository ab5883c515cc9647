import type { SourceRules } from "../source-rules.js";

export const source: SourceRules = {
  macros: { __DGD__: "1" },
  escapeRadix: 8,
};
