import type { SourceRules } from "../source-rules.js";

export const source: SourceRules = {
  // The driver gives the time of compiling, which no declaration can depend on.
  macros: { __DGD__: "1", __DATE__: '"Jan  1 1970"', __TIME__: '"00:00:00"' },
  escapeRadix: 8,
  expandsAsC: true,
  commentsHideDirectives: true,
  unsavedModifiers: ["static", "private"],
  inheritsOnce: true,
  labelsInherits: true,
  inheritsBeside: true,
};
