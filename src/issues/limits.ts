import { fail, type Issue, SavefileError } from "./error.js";

export interface Limits {
  /** The largest savefile read or written, in bytes, also after gunzip. 64 MiB by default. */
  size?: number;
  /** The deepest nesting of containers read or written. 1,000 by default. */
  depth?: number;
}

export const DEFAULT_LIMITS: Readonly<Required<Limits>> = { size: 64 * 1024 * 1024, depth: 1000 };

export function resolveLimits(limits: Limits | undefined): Required<Limits> {
  if (!limits) return DEFAULT_LIMITS;
  const { size = DEFAULT_LIMITS.size, depth = DEFAULT_LIMITS.depth } = limits;
  if (!(size > 0 && depth > 0)) fail("bad-option", "limits must be positive numbers");
  return { size, depth };
}

export function tooLarge(limit: number): never {
  const size = limit % 2 ** 20 === 0 ? `${limit / 2 ** 20} MiB` : `${limit} bytes`;
  return fail("limit", `the savefile is larger than the size limit of ${size}`);
}

export function depthMessage(limit: number): string {
  return `values are nested deeper than the depth limit of ${limit}`;
}

export function tooDeep(limit: number, details?: Partial<Issue>): never {
  return fail("limit", depthMessage(limit), details);
}

export function isEngineLimit(error: unknown): error is RangeError {
  return error instanceof RangeError && /stack|length|size|allocation/i.test(error.message);
}

/** A caller may raise a limit past what the engine can do. That must still end in our own error. */
export function withinEngineLimits<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!isEngineLimit(cause)) throw cause;
    const message = `the depth or size is past the limit of the JavaScript engine (${cause.message})`;
    throw new SavefileError([{ code: "limit", message }], { cause });
  }
}
