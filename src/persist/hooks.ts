import { fail } from "../issues/error.js";

function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise;
}

/** Nothing can wait for a hook, so whatever it did after its first `await` would be lost unseen. */
export function runHook<T>(hook: ((argument: T) => unknown) | undefined, argument: T): unknown {
  const result = hook?.(argument);
  if (!isPromise(result)) return result;
  // Its own failure would only hide ours.
  result.catch(() => {});
  throw new TypeError("it returned a promise, but must do its work synchronously");
}

export function checkArguments(program: unknown, state: unknown): void {
  if (!Array.isArray((program as { lineage?: unknown } | undefined)?.lineage))
    fail("bad-option", "the program must be a Program, and comes before the state");
  if (isPromise(state)) fail("bad-option", "the state is a promise; await it first");
  if (typeof state !== "object" || state === null)
    fail("bad-option", "the state must be an object, such as program.create() gives");
}
