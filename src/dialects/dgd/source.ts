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
  readConfig(text) {
    const strings = (name: string): string[] | undefined => {
      const value = new RegExp(`^[ \\t]*${name}\\s*=([^;]{0,4096});`, "m").exec(text)?.[1];
      return value?.match(/"[^"]*"/g)?.map((literal) => literal.slice(1, -1));
    };
    const master = strings("driver_object")?.[0];
    if (master === undefined) return undefined;
    return {
      root: strings("directory")?.[0],
      master,
      includeDirs: strings("include_dirs"),
      autoInclude: strings("include_file")?.[0],
      autoInherit: strings("auto_object")?.[0],
    };
  },
};
