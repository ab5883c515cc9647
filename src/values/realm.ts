// `instanceof` fails for a value from another realm, such as a `node:vm` context, or from another copy of this package.

/** A built-in method throws unless it is called on the real thing, whichever realm that is from. */
function isForeignInstance(value: unknown, method: (this: never) => unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Object || isPlainObject(value)) return false;
  try {
    method.call(value as never);
    return true;
  } catch {
    return false;
  }
}

export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || isForeignInstance(value, Map.prototype.keys);
}

export function isSet(value: unknown): value is Set<unknown> {
  return value instanceof Set || isForeignInstance(value, Set.prototype.keys);
}

export function isDate(value: unknown): value is Date {
  return value instanceof Date || isForeignInstance(value, Date.prototype.getTime);
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

export function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf");
}

export const OTHER_COPY = "comes from another copy of lpc-save; the two must use one installation";

/** For a value that is none of ours: whether it is what another copy of this package calls an LPC value. */
export function isFromOtherCopy(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  for (let owner = Object.getPrototypeOf(value); owner; owner = Object.getPrototypeOf(owner)) {
    if (Object.getOwnPropertySymbols(owner).some(({ description }) => description?.startsWith("lpc-save"))) return true;
  }
  return /^Lpc[A-Z]/.test(value.constructor?.name);
}
