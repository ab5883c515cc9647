import { expect } from "vitest";
import {
  defineProgram,
  parseProgram,
  readSavefile,
  restoreObject,
  SavefileError,
  saveObject,
  writeSavefile,
} from "../../src/index.ts";

export const text = (bytes) => Buffer.from(bytes).toString();
export const latin1 = (string) => Buffer.from(string, "latin1");
export const withoutProgramNumbers = (savefile) => savefile.replace(/(\.c) #\d+/g, "$1 #0");

export const program = (variables, options) => defineProgram("player.c", variables, options);

export const file = (...lines) => `#3:2\n${lines.join("\n")}\n`;

export const toDriver = (input, options) => text(writeSavefile(readSavefile(input, options), { style: "driver" }));

export const toReadable = (input, options) => text(writeSavefile(readSavefile(input, options), { style: "readable" }));

export const nest = (depth, opener = "({", closer = ",})") => `${opener.repeat(depth)}1${closer.repeat(depth)}`;

/** The opener and the closer of each kind of value that holds another. */

export const NESTINGS = [
  ["({", ",})"],
  ["([1:", ",])"],
  ["([", ":1,])"],
  ["([1:0;", ",])"],
  ['(<"anonymous anonymous #0 a",', ",>)"],
  ["#c:f:1:({", ",})"],
  ["#1:({", ",})"],
  ['(%"t",', ",%)"],
];

/** The issues of the SavefileError that `work` must throw. */
export function issuesOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof SavefileError) return error.issues;
    throw error;
  }
  throw new Error("expected a SavefileError, but nothing was thrown");
}

export function restore(programOrSource, savefile, options) {
  const program =
    typeof programOrSource === "string" ? parseProgram(programOrSource, { name: "player.c" }) : programOrSource;
  const state = program.create();
  const report = restoreObject(program, state, savefile, options);
  return { program, state, report, resave: (saveOptions) => saveObject(program, state, saveOptions) };
}

/** The state after a save and a restore. */
export const again = (declared, state, options) => restore(declared, saveObject(declared, state, options)).state;

/** For what may be refused, as long as it never comes out wrong. */
export function rightOrRefused(work, judge) {
  let result: unknown;
  try {
    result = work();
  } catch (error) {
    if (!(error instanceof SavefileError)) throw error;
    expect(error.issues).not.toEqual([]);
    return;
  }
  judge(result);
}
