/** Variables or members that the program does not declare, held on to for the next save. */
export type Kept = readonly (readonly [name: string, value: unknown])[];

// On the object itself and not enumerable, so that it lives exactly as long, and shows nowhere.
// Registered, so that another copy of this package finds them too.
export const KEPT = Symbol.for("lpc-save kept values");

export function keptOf(owner: object): Kept | undefined {
  return (owner as { [KEPT]?: Kept })[KEPT];
}

export function setKept(owner: object, kept: Kept | undefined): void {
  if (kept?.length) Object.defineProperty(owner, KEPT, { value: kept, configurable: true });
  else if (KEPT in owner) delete (owner as { [KEPT]?: Kept })[KEPT];
}
