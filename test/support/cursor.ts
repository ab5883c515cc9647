// Asks the language server about the place in a text that is marked with ¦.
import { applyEdits, positionAt, startServer } from "./lsp.ts";

export const PLAYER = `#include "item.h"
inherit "/base";
struct weapon (item) { int damage; };
struct place { float x; float y; };
string name;
int gold; // @formerly coins
static int cache;
struct item *bag;
struct item wielded;
struct place home;
mapping skills;
mixed rest;
`;

export const MUDLIB = {
  "player.c": PLAYER,
  "item.h": "struct item {\n  string name;\n  int weight;\n  struct item *contents;\n};\n",
  "base.c": "private int name;\n#define COUNTER(n) int n##_count;\nCOUNTER(kill)\n",
};

export const WITH_PROGRAM = ["--root", ".", "--program", "player.c"];

export async function startAsking({ files = MUDLIB, args = WITH_PROGRAM, capabilities = {} } = {}) {
  const server = await startServer(files, { args, capabilities });
  let opened = 0;
  async function ask(method, marked) {
    const text = marked.replace("¦", "");
    const document = server.open(`${++opened}.o`, text);
    const answer = await document.request(method, { position: positionAt(text, Math.max(0, marked.indexOf("¦"))) });
    return { answer, document, text };
  }
  return {
    ...server,
    ask,
    labels: async (marked) => (await ask("completion", marked)).answer.map(({ label }) => label),
    /** The text after that completion has been accepted. */
    async accept(marked, label) {
      const { answer, text } = await ask("completion", marked);
      const item = answer.find((offered) => offered.label === label);
      return item && applyEdits(text, [item.textEdit, ...(item.additionalTextEdits ?? [])]);
    },
    hover: async (marked) => (await ask("hover", marked)).answer?.contents.value,
  };
}
