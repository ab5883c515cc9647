// An int has no unit, so only its size says that it is a time.

/** From September 2001, where times got their tenth digit, to the end of 2037. Smaller ints are too often scores. */
const [EARLIEST, LATEST] = [1_000_000_000, 2_145_916_800];

/** The date, such as `2023-11-14 22:13 UTC`, of an int that is plainly a time in seconds since 1970. */
export function dateOf(value: unknown): string | undefined {
  if (typeof value !== "number" || !Number.isInteger(value) || value < EARLIEST || value >= LATEST) return undefined;
  // A round number is an amount, and so is one that is just below it. A power of two is a flag.
  if (value % 100_000 === 0 || (value + 1) % 100_000 === 0 || (value & (value - 1)) === 0) return undefined;
  return `${new Date(value * 1000).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}
