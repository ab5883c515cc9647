// Work on files is written once, as a generator of system calls, and run either blocking or not.
import fs from "node:fs";
import { pause } from "../read-file.js";
import { hasCode, isShortage } from "../system-errors.js";

type SystemCall = "open" | "fchmod" | "fchown" | "futimes" | "write" | "fsync" | "close";
/** `letOthersRun` is a wait that would be of no use while the process is blocked. */
type Wait = "wait" | "letOthersRun";
export type Steps<Result = void> = Generator<[name: SystemCall | Wait | "all", ...args: unknown[]], Result, number>;

/** Node runs four system calls at a time. A few more files keep it busy, and leave the MUD its descriptors. */
export const MOST_AT_ONCE = 16;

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
      else if (name === "all") for (const part of args[0] as Steps[]) runBlocking(part);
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
        else if (name === "all") runSideBySide(args[0] as Steps[]).then(() => resume(), resume);
        else (fs[name] as (...args: unknown[]) => void)(...args, resume);
      } catch (failure) {
        reject(failure);
      }
    };
    resume();
  });
}

/** After a failure no further part starts, and those that have started end before the error is thrown. */
async function runSideBySide(parts: readonly Steps[]): Promise<void> {
  const errors: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < parts.length && errors.length === 0)
      await runInBackground(parts[next++] as Steps).catch((error) => errors.push(error));
  };
  await Promise.all(Array.from({ length: Math.min(parts.length, MOST_AT_ONCE) }, work));
  if (errors.length > 0) throw errors[0];
}

/** Runs parts that do not depend on each other. */
export function* all(parts: readonly Steps[]): Steps {
  if (parts.length === 1) yield* parts[0] as Steps;
  else yield ["all", parts];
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
