import { type Issue, messageOf, SavefileError } from "./error.js";

/** Stands around every call of the host's code. Whatever that throws becomes our error, with the original as its cause. */
export function guard<T>(failure: string | (() => string), work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const message = `${typeof failure === "string" ? failure : failure()}: ${messageOf(cause)}`;
    throw new SavefileError([{ code: "hook-failed", message }], { cause });
  }
}

/** For code that is expected to call this package, whose own errors already say what is wrong. */
export function guardUnlessOurs<T>(failure: string, work: () => T): T {
  try {
    return guard(failure, work);
  } catch (error) {
    const { cause } = error as SavefileError;
    throw cause instanceof SavefileError ? cause : error;
  }
}

export function isPromise(value: unknown): value is Promise<unknown> {
  return Object.prototype.toString.call(value) === "[object Promise]";
}

/** Nothing can wait for a hook, so whatever it did after its first `await` would be lost unseen. */
export function synchronous<T>(result: T): T {
  if (!isPromise(result)) return result;
  // Its own failure would only hide ours.
  result.catch(() => {});
  throw new TypeError("it returned a promise, but must do its work synchronously");
}

export function tellWarnings(warnings: readonly Issue[], options: { onWarning?(warning: Issue): void }): void {
  for (const warning of warnings) guard("onWarning failed", () => options.onWarning?.(warning));
}
