// Declarations and savefiles that several test files use.

import * as lpc from "../../src/index.ts";
import { defineProgram, t } from "../../src/index.ts";
import { file, program } from "./savefiles.ts";

export const item = (members, options) => t.struct("item", { name: t.string, ...members }, options);

export const TWO_ITEMS = 'bag ({(<<1>="item player.c #0 name,colour","axe","red",>),(<<1>,"cap","blue",>),})';

export const ITEMS = "struct item { string name; int weight; }; struct item *bag; mapping stats; int level = 1;";

export const DRIVER =
  '#3:2\nbag ({<1>=(<<2>="item p.c #7 name,weight","axe",9,>),(<<2>,"cap",1,>),})\nheld <1>\nboard (["k":1;2,])\nstats (["str":12,])\n';

export const CLEAN =
  '#3:2\nname "Gr\\u00f6\\u00dfe"\nluck 0x1.8p+0\nbag ({<1>=(<<2>="item p.c #7 name,weight","axe",31,>),(<<2>,"cap",1,>),})\nheld <1>\n';

export const migrating = (step, options) =>
  program(
    { version: t.int, held: item({ grams: t.int }) },
    { migrations: { variable: "version", steps: { 1: step } }, ...options },
  );
export const KILOS = file('held (<"item p.c #1 name,kilos","axe",2,>)');

export class Room {}

export const greet = () => "hello";

export const foreign = defineProgram("shop.c", {}, { structs: [t.struct("ware", { price: t.int })] });

export const host = {
  isObject: (value) => value instanceof Room,
  save: (value) => (value === greet ? new lpc.LpcClosure("lfun", "greet") : undefined),
  restore: (value) => (value.kind === "closure" && value.name === "greet" ? greet : undefined),
  findStruct: (name) => foreign.findStruct(name),
};

/** A price in the state, and cents in the file. */
export const cents = t.int.convert({ restore: (stored) => stored / 100, save: (price) => Math.round(price * 100) });
