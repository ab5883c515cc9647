import { configuredLimits } from "../driver-limits.js";
import type { SourceRules } from "../source-rules.js";

const CONFIG_TOKEN = /"(?:[^"\\\n]|\\.)*"?|\/\*[\s\S]*?(?:\*\/|$)|\/\/.*|\w+|=/g;

/**
 * Returns the strings and numbers of each option. The file has free layout, like LPC, and an option's last value wins.
 */
function optionsIn(config: string): Map<string, string[]> {
  const tokens = (config.match(CONFIG_TOKEN) ?? []).filter((token) => !token.startsWith("/"));
  const options = new Map<string, string[]>();
  let values: string[] = [];
  for (const [index, token] of tokens.entries()) {
    if (tokens[index + 1] === "=") {
      values = [];
      options.set(token, values);
    } else if (token !== "=") values.push(token);
  }
  return options;
}

export const source: SourceRules = {
  // The date and time are fixed here, since no declaration can depend on the time of compiling.
  macros: { __DGD__: "1", __DATE__: '"Jan  1 1970"', __TIME__: '"00:00:00"' },
  escapeRadix: 8,
  expandsAsC: true,
  commentsHideDirectives: true,
  unsavedModifiers: ["static", "private"],
  inheritsOnce: true,
  labelsInherits: true,
  inheritsBeside: true,
  readConfig(text) {
    const options = optionsIn(text);
    const strings = (name: string): string[] | undefined =>
      options.get(name)?.flatMap((token) => /^"(.*)"$/.exec(token)?.[1] ?? []);
    const master = strings("driver_object")?.[0];
    if (master === undefined) return undefined;
    return {
      root: strings("directory")?.[0],
      master,
      includeDirs: strings("include_dirs"),
      autoInclude: strings("include_file")?.[0],
      autoInherit: strings("auto_object")?.[0],
      driverLimits: configuredLimits({ arraySize: Number(options.get("array_size")?.[0]?.replace(/^0(?=\d)/, "0o")) }),
    };
  },
};
