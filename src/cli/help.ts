// What a command's --help says below its options.

const PATH_SYNTAX = `
Paths, in quotes for the shell:
  gold              a variable
  wielded.weight    a member; also wielded->weight
  bag[0], bag[<1]   the first element; the last
  stats["str"]      the value of a key
  board["k", 1]     a key's second value, in a wide mapping
  id#1              the first of several variables named id`;

const EXAMPLES: Record<string, string[]> = {
  init: ["init mudlib", "init --update"],
  show: ["show save/aria.o"],
  check: ["check save --program obj/player.c", "check --quiet"],
  migrate: ["migrate save --write", "migrate save --script cents.mjs"],
  convert: ["convert save/aria.o --to json", "convert data --encoding gbk --to-encoding utf-8 --write"],
  get: ["get save/aria.o 'bag[0].name'", "get save gold --json"],
  set: ["set save/aria.o gold 100", `set save/aria.o 'stats["title"]' '"the Bold"'`],
  unset: ["unset save/aria.o 'bag[0]'"],
  add: [`add save/aria.o bag '(<item> name: "axe", weight: 9)'`],
  copy: ["copy save/bob.o 'bag[0]' save/aria.o wielded"],
  edit: ["edit save/aria.o", "edit save/aria.o --resume"],
  undo: ["undo --list", "undo 7 --write"],
  diff: ["diff save/aria.o.bak save/aria.o", "diff /backups/monday/save save"],
  repair: ["repair", "repair data --write"],
  salvage: ["salvage save/aria.o > rescued.o"],
  compat: ["compat old/obj/player.c obj/player.c", "compat ../released . --allow-drops"],
  types: ["types obj/player.c > player.d.ts"],
  lsp: ["lsp --stdio", "lsp --program obj/player.c"],
};

/** `usage` is the command's name and its arguments. */
export function helpAfter(usage: string): string {
  const [name = "", ...parameters] = usage.split(" ");
  const examples = (EXAMPLES[name] ?? []).map((example) => `\n  lpcsave ${example}`);
  return `${parameters.includes("<path>") ? `${PATH_SYNTAX}\n` : ""}\nExamples:${examples.join("")}`;
}
