// What a command's --help says below its options.

const PATH_SYNTAX = `
Paths:
  gold              a variable
  dbase.level       a member, or the value of a key that is a plain word
  bag[0], bag[<1]   the first element; the last
  bag[*].name       every element, or every value of a mapping
  seen["/d/inn"]    the value of any key
  board["k", 1]     a key's second value, in a wide mapping
  id#1              the first of several variables named id
A path goes on into a string that holds a saved value. Quote one with brackets for the shell.`;

const EXAMPLES: Record<string, string[]> = {
  init: ["init mudlib", "init --update", "init --git"],
  learn: ["learn --write"],
  show: ["show save/aria.o"],
  check: ["check save --program obj/player.c", "check --quiet"],
  migrate: ["migrate save --write", "migrate save --script cents.mjs"],
  convert: ["convert save/aria.o --to json", "convert data --encoding gbk --to-encoding utf-8 --write"],
  get: ["get save/aria.o 'bag[0].name'", "get save dbase.level --json"],
  find: ["find /obj/sword", "find '^/d/old/' save --regex --under dbase"],
  table: ["table save -c name -c dbase.level --sort dbase.level --reverse", "table --where 'gold > 5000' --csv"],
  set: ["set save/aria.o dbase.title --string 'the Bold'", "set save gold 0 --where 'gold < 0' --write"],
  unset: ["unset save/aria.o 'bag[0]'", "unset save channels --value wiz --string --write"],
  replace: ["replace /d/old/inn /d/town/inn --write"],
  script: ["script cap-gold.mjs save --write"],
  add: [`add save/aria.o bag '(<item> name: "axe", weight: 9)'`],
  copy: ["copy save/bob.o 'bag[0]' save/aria.o wielded"],
  edit: ["edit save/aria.o", "edit save/aria.o --resume"],
  diff: ["diff save/aria.o.bak save/aria.o", "diff /backups/monday/save save"],
  undo: ["undo --list", "undo 7 --write", "undo 7 --merge --write"],
  merge: ["merge night/aria.o save/aria.o test/aria.o --write"],
  repair: ["repair", "repair data --write"],
  salvage: ["salvage save/aria.o > rescued.o"],
  compat: ["compat old/obj/player.c obj/player.c", "compat ../released . --allow-drops"],
  types: ["types obj/player.c > player.d.ts"],
  lsp: ["lsp --stdio", "lsp --program obj/player.c"],
};

/** The headings of the main help, in its order, each with its commands. */
export const JOBS: Record<string, string[]> = {
  "Set up and check:": ["init", "learn", "check"],
  "Look and search:": ["show", "get", "find", "table"],
  "Change values:": ["set", "unset", "add", "copy", "edit", "replace", "script", "undo"],
  "Compare and merge:": ["diff", "merge"],
  "Follow a change of code:": ["compat", "migrate"],
  "Mend and convert:": ["repair", "salvage", "convert"],
  "For programmers and editors:": ["types", "lsp"],
};

/** `usage` is the command's name and its arguments. */
export function helpAfter(usage: string): string {
  const [name = "", ...parameters] = usage.split(" ");
  const examples = (EXAMPLES[name] ?? []).map((example) => `\n  lpcsave ${example}`);
  return `${parameters.includes("<path>") || name === "table" ? `${PATH_SYNTAX}\n` : ""}\nExamples:${examples.join("")}`;
}
