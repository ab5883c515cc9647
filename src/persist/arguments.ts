import { fail } from "../issues/error.js";
import { isPromise } from "../issues/guard.js";
import { checkProgram, type Program } from "../schema/program.js";

export function checkArguments(program: Program<object>, state: unknown): void {
  checkProgram(program);
  if (typeof state !== "object" || state === null) {
    fail("bad-option", "the state must be an object, such as program.create() gives");
  }
  if ("then" in state && isPromise(state)) fail("bad-option", "the state is a promise; await it first");
}

/** A state in which every field can hold what a restore puts there. A field that cannot gets the type `never`. */
export type Receiver<S, Into> = Into &
  NoInfer<{
    [K in keyof Into & keyof S]?: [S[K]] extends [Into[K]] ? unknown : unknown extends S[K] ? unknown : never;
  }>;
