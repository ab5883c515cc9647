// What went wrong with nobody waiting for it, until the host has been told.
import { type Issue, SavefileError } from "../../issues/error.js";
import { guard, isPromise } from "../../issues/guard.js";
import type { StoreOptions } from "./options.js";

/** One call of a save. */
export interface Attempt {
  readonly name: string;
  /** Later calls have higher numbers. */
  readonly number: number;
  /** Its file, or the name if that leads to none. */
  key: string;
  /** Made by `onError`, which would be called without end if it were told of these. */
  readonly isRescue: boolean;
}

interface Failure {
  number: number;
  error: SavefileError;
}

/** Both failures are the newest of their kind, and no later save has made them good. */
interface SaveHistory {
  /** The number of the newest save that the file holds. */
  landed: number;
  failure?: Failure;
  /** What the next flush is to throw. */
  unflushed?: Failure;
}

function unlessOlder(failure: Failure | undefined, number: number): Failure | undefined {
  return failure && failure.number >= number ? failure : undefined;
}

type Listeners = Pick<StoreOptions, "onEdit" | "onError" | "onKeptAside" | "onWarning">;

export class Failures {
  private readonly histories = new Map<string, SaveHistory>();
  /** The first failure of each listener since the last flush. */
  private readonly ofListeners = new Map<keyof Listeners, SavefileError>();
  private calls = 0;
  private isTelling = false;

  constructor(private readonly host: Listeners) {}

  /** The host's listeners, made safe to call in the middle of the store's work. */
  get listeners(): Listeners {
    const { host } = this;
    return {
      // Later, so that the host's code cannot run in the middle of a write.
      onKeptAside: (event) => queueMicrotask(() => this.tell("onKeptAside", () => host.onKeptAside?.(event))),
      // This one may throw, to stop a save.
      onWarning: host.onWarning && ((warning) => this.watch("onWarning", host.onWarning?.(warning))),
    };
  }

  tellOfEdit(name: string): void {
    this.tell("onEdit", () => this.host.onEdit?.(name));
  }

  /** The watch begins in the middle of a write, so `onWarning` is told afterwards. */
  cannotWatch(error: SavefileError): void {
    if (!this.ofListeners.has("onEdit")) this.ofListeners.set("onEdit", error);
    queueMicrotask(() => this.tell("onWarning", () => this.host.onWarning?.(error.issues[0] as Issue)));
  }

  begin(name: string): Attempt {
    return { name, number: ++this.calls, key: name, isRescue: this.isTelling };
  }

  succeed({ key, number }: Attempt): void {
    const history = this.historyOf(key);
    history.landed = Math.max(history.landed, number);
    history.failure = unlessOlder(history.failure, number);
    history.unflushed = unlessOlder(history.unflushed, number);
  }

  /** `isThrown`: the caller cannot miss the error, so a flush need not repeat it. */
  fail({ key, name, number, isRescue }: Attempt, error: SavefileError, isThrown = false): void {
    const history = this.historyOf(key);
    if (number >= history.landed) {
      history.failure = unlessOlder(history.failure, number) ?? { number, error };
      if (!isThrown) history.unflushed = unlessOlder(history.unflushed, number) ?? { number, error };
    }
    if (isRescue) return;
    this.isTelling = true;
    this.tell("onError", () => this.host.onError?.(error, name));
    this.isTelling = false;
  }

  warningFor(file: string): Issue | undefined {
    const error = this.histories.get(file)?.failure?.error;
    if (!error) return undefined;
    const message = `the newest save failed, so the file may be out of date: ${error.issues[0]?.message}`;
    return { code: "save-failed", message, file };
  }

  /** The file is gone, or has another name, to which its failure then belongs. */
  move(from: string, to?: string): void {
    const history = this.historyOf(from);
    if (to !== undefined) {
      const next = this.historyOf(to);
      next.failure = history.failure;
      if (!next.unflushed) [next.unflushed, history.unflushed] = [history.unflushed, undefined];
    }
    history.failure = undefined;
  }

  /** Throws what no later save has made good, once. */
  flush(): void {
    const errors: SavefileError[] = [];
    for (const history of this.histories.values()) {
      if (history.unflushed) errors.push(history.unflushed.error);
      history.unflushed = undefined;
    }
    errors.push(...this.ofListeners.values());
    this.ofListeners.clear();
    // The names of one commit share its error.
    const issues = [...new Set(errors)].flatMap((error) => error.issues);
    if (errors.length > 0) throw new SavefileError(issues, { cause: errors[0]?.cause });
  }

  private historyOf(key: string): SaveHistory {
    const history = this.histories.get(key) ?? { landed: 0 };
    this.histories.set(key, history);
    return history;
  }

  private tell(listener: keyof Listeners, call: () => unknown): void {
    try {
      this.watch(listener, guard(`${listener} failed`, call));
    } catch (error) {
      if (!this.ofListeners.has(listener)) this.ofListeners.set(listener, error as SavefileError);
    }
  }

  /** A rejection that nobody handles would end the process. */
  private watch(listener: keyof Listeners, result: unknown): void {
    if (!isPromise(result)) return;
    result.catch((cause) =>
      this.tell(listener, () => {
        throw cause;
      }),
    );
  }
}
