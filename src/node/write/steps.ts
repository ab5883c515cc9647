// Work on files is written once, as a generator of system calls, and run either blocking or not.
import fs from "node:fs";
import { pause } from "../read-file.js";
import { hasCode, isShortage } from "../system-errors.js";

type SystemCall = "open" | "fchmod" | "fchown" | "futimes" | "write" | "fsync" | "close";
/** `letOthersRun` is a wait that would be of no use while the process is blocked. */
type Wait = "wait" | "letOthersRun";
export type Steps<Result = void> = Generator<[name: SystemCall | Wait, ...args: unknown[]], Result, number>;

const BLOCKING = {
  open: "openSync",
  fchmod: "fchmodSync",
  fchown: "fchownSync",
  futimes: "futimesSync",
  write: "writeSync",
  fsync: "fsyncSync",
  close: "closeSync",
} as const;

/** In milliseconds. */
const DELAYS = [10, 20, 40, 80, 160, 320];
/** What Windows answers while a virus scanner or an indexer has the file open. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];

export function runBlocking(steps: Steps): void {
  for (let step = steps.next(); !step.done; ) {
    const [name, ...args] = step.value;
    let result = 0;
    try {
      if (name === "wait") pause(args[0] as number);
      else if (name !== "letOthersRun") result = (fs[BLOCKING[name]] as (...args: unknown[]) => number)(...args);
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
}

export function runInBackground(steps: Steps): Promise<void> {
  return new Promise((resolve, reject) => {
    const resume = (error?: unknown, result = 0): void => {
      try {
        const step = error ? steps.throw(error) : steps.next(result);
        if (step.done) {
          resolve();
          return;
        }
        const [name, ...args] = step.value;
        if (name === "wait" || name === "letOthersRun") setTimeout(resume, args[0] as number);
        else (fs[name] as (...args: unknown[]) => void)(...args, resume);
      } catch (failure) {
        reject(failure);
      }
    };
    resume();
  });
}

/** Waits before another attempt, or throws the error if it will not pass. */
function* waitOut(error: unknown, attempt: number, refusals: readonly string[]): Steps {
  const delay = DELAYS[attempt];
  if (delay === undefined || !(isShortage(error) || hasCode(error, refusals))) throw error;
  yield [isShortage(error) ? "letOthersRun" : "wait", delay];
}

/** Tries again while a file is in use or descriptors are short. `action` must be safe to repeat. */
export function* patiently(action: () => void): Steps {
  for (let attempt = 0; ; attempt++) {
    try {
      return action();
    } catch (error) {
      yield* waitOut(error, attempt, IN_USE);
    }
  }
}

export function* open(file: string | Buffer, flags: string, mode?: number): Steps<number> {
  for (let attempt = 0; ; attempt++) {
    try {
      return yield ["open", file, flags, mode];
    } catch (error) {
      yield* waitOut(error, attempt, []);
    }
  }
}
