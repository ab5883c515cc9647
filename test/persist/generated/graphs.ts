// Compares and walks states as graphs. A deep equality would see neither sharing nor the type of a struct.
import { LpcFloat, LpcSymbol, structInfo } from "../../../src/index.ts";
import { Tag } from "./model/kinds.ts";

const WITHOUT_IDENTITY = [LpcFloat, LpcSymbol, Uint8Array, Date, Tag];
const hasIdentity = (value) => Object(value) === value && !WITHOUT_IDENTITY.some((type) => value instanceof type);

/** All about a value but what it contains. */
function labelOf(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value)
    return Object.is(value, -0) ? "-0" : `${String(value)}${typeof value === "bigint" ? "n" : ""}`;
  if (value instanceof Uint8Array) return `bytes [${[...value]}]`;
  const info = structInfo(value);
  const { name, serial = "" } = value.constructor ?? {};
  const type = info ? `struct ${info.name} of ${info.program} (${info.members})` : `${name}${serial && `#${serial}`}`;
  if (!hasIdentity(value)) return `${type} ${labelOf(value.text ?? value.name ?? value.valueOf())}`;
  const isCollection = Array.isArray(value) || value instanceof Map || value instanceof Set;
  return isCollection ? `${type} of ${value.length ?? value.size}` : `${type} {${Object.keys(value).sort()}}`;
}

function edgesOf(value) {
  if (value instanceof Map)
    return [...value].flatMap(([k, v], at) => [
      [`<key ${at}>`, k],
      [`<value ${at}>`, v],
    ]);
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, (item, at) => [`[${at}]`, item]);
  return Object.keys(value)
    .sort()
    .map((key) => [`.${key}`, value[key]]);
}

/** Throws at the first place where the two are not isomorphic. */
export function assertSameGraph(actual, expected) {
  const [actualPaths, expectedPaths] = [new Map(), new Map()];
  const queue = [[actual, expected, "state"]];
  for (const [ours, theirs, path] of queue) {
    if (Object.is(ours, theirs) && !hasIdentity(ours)) continue;
    if (labelOf(ours) !== labelOf(theirs)) throw new Error(`${path} is ${labelOf(ours)}, not ${labelOf(theirs)}`);
    if (!hasIdentity(ours)) continue;
    const [is, shouldBe] = [actualPaths.get(ours), expectedPaths.get(theirs)];
    if (is !== shouldBe)
      throw new Error(`${path} is shared with ${is ?? "nothing"}, not with ${shouldBe ?? "nothing"}`);
    if (is) continue;
    actualPaths.set(ours, path);
    expectedPaths.set(theirs, path);
    const edges = edgesOf(theirs);
    for (const [at, [step, value]] of edgesOf(ours).entries()) queue.push([value, edges[at][1], path + step]);
  }
}

/** Each container of a state, with a path to it. */
export function containersOf(state) {
  const paths = new Map([[state, "state"]]);
  for (const [container, path] of paths) {
    for (const [step, value] of edgesOf(container)) {
      if (hasIdentity(value) && !paths.has(value)) paths.set(value, path + step);
    }
  }
  return paths;
}

export function assertDisjoint(state, old) {
  const theirs = containersOf(old);
  for (const [container, path] of containersOf(state)) {
    if (theirs.has(container)) throw new Error(`${path} is the old ${theirs.get(container)} itself`);
  }
}

export function deepFreeze(state) {
  for (const container of containersOf(state).keys()) Object.freeze(container);
  return state;
}
