import * as lpc from "../../src/index.ts";

export const parse = (source, files = {}, options = {}) =>
  lpc.parseProgram(source, { name: "obj/player.c", readFile: (path) => files[path], ...options });

export const declared = (...args) =>
  parse(...args)
    .variables.map(({ key, type, nosave }) => `${nosave ? "nosave " : ""}${type} ${key}`)
    .join("; ");
