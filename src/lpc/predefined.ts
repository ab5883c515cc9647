// The macros that are there before a program's first line.
import type { SourceRules } from "../dialects/source-rules.js";
import { Lexer } from "./lexer.js";
import { type Macro, readDefinition } from "./macros.js";

/** The directory `levels` above a file's own, with a slash at each end. */
function directoryOf(file: string, levels: number): string {
  return JSON.stringify(["", ...file.split("/").slice(0, -1 - levels), ""].join("/"));
}

const PLACE_MACROS: Record<string, Macro> = {
  __FILE__: { body: ({ file }) => JSON.stringify(`/${file}`) },
  __LINE__: { body: ({ line }) => String(line) },
  __DIR__: { body: ({ file }) => directoryOf(file, 0) },
  __PATH__: { parameters: ["levels"], body: ({ file }, args) => directoryOf(file, Number(args[0]?.[0]?.text) || 0) },
};

export function predefinedMacros(
  rules: SourceRules,
  defines: Readonly<Record<string, string | number>>,
  moreEfuns: readonly string[],
): Map<string, Macro> {
  let efuns: Set<string> | undefined;
  const hasEfun: Macro = {
    parameters: ["name"],
    body(_place, args) {
      efuns ??= new Set([...(rules.efuns?.split(/\s+/) ?? []), ...moreEfuns]);
      const name = args[0]?.[0]?.text ?? "";
      return efuns.has(name) && !efuns.has(`-${name}`) ? "1" : "0";
    },
  };
  const { computedMacros = ["__FILE__", "__LINE__"] } = rules;
  const computed = { ...PLACE_MACROS, __EFUN_DEFINED__: hasEfun, efun_defined: { ...hasEfun, isForConditions: true } };
  const macros = new Map<string, Macro>();
  for (const [name, macro] of Object.entries(computed)) {
    macros.set(name, { ...macro, isBorrowed: !computedMacros.includes(name) });
  }
  for (const [name, value] of Object.entries({ ...rules.macros, ...defines })) {
    const lexer = new Lexer(
      { name: `the definition of ${name}`, text: `${name} ${value}`, codec: undefined },
      [],
      rules,
    );
    readDefinition(lexer, lexer.place, macros);
  }
  return macros;
}
