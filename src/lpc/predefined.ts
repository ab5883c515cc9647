// The macros that depend on where they stand.
import type { Macro } from "./macros.js";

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
