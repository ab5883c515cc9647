// Chooses the cases of a property, and runs one.
import fc from "fast-check";
import { compile } from "./compile.ts";
import { describeWorld } from "./describe.ts";
import { CHANGES } from "./model/changes.ts";
import { diceOf, drawWorld, FEATURES } from "./world.ts";

export const DEFAULT_SEED = 20261221;
const SWITCHES = [...FEATURES, ...Object.keys(CHANGES)];

/** Most switches are on in each case. */
export function casesOf(alwaysOff = []) {
  const unknown = alwaysOff.find((name) => !SWITCHES.includes(name));
  if (unknown) throw new Error(`there is no switch ${unknown}; there are ${SWITCHES.join(", ")}`);
  const drawn = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 7 }), fc.subarray(SWITCHES, { maxLength: 8 }));
  return fc.noShrink(fc.noBias(drawn)).map(([seed, size, off]) => ({ seed, size, off: [...off, ...alwaysOff] }));
}

/** Each property has cases of its own. */
export const seedFor = (name, seed) => [...name].reduce((hash, char) => (hash * 31 + char.charCodeAt(0)) | 0, seed);

export function drawCase({ off = [], crowds = 0.005, draw = (world) => ({ worlds: [world] }) }, chosen) {
  const dice = diceOf({ seed: chosen.seed, off: [...chosen.off, ...off] });
  return draw(drawWorld(dice, chosen.size, crowds), dice);
}

export function runCase(property, chosen) {
  const { worlds, form } = drawCase(property, chosen);
  try {
    property.check(worlds.map(compile), form);
  } catch (cause) {
    const described = [...new Set(worlds)].map(describeWorld).join("\n\nand then\n\n");
    throw new Error(`${cause.message}\n\n${described}\n\nCASE='${JSON.stringify(chosen)}'`, { cause });
  }
}

/**
 * The failure of a case that is as small, and has as many switches off, as one pass finds. Every step draws another
 * world, so fast-check's own shrinking, which starts over after each, would take minutes.
 */
export function shrunkFailure(property, chosen, failure) {
  const smaller = (from) => ({ ...from, size: Math.ceil(from.size / 2) });
  const switchOff = (name) => (from) => ({ ...from, off: [...new Set([...from.off, name])] });
  let best = { chosen, failure };
  for (const step of [smaller, smaller, ...SWITCHES.map(switchOff), smaller]) {
    const attempt = step(best.chosen);
    try {
      runCase(property, attempt);
    } catch (error) {
      best = { chosen: attempt, failure: error };
    }
  }
  return best.failure;
}
