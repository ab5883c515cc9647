// Draws stored values for types, with sharing and cycles wherever a save must be able to keep them.
import { drawFloat, JSON_CONTAINERS, JSON_VALUE, KINDS, MIXED } from "./kinds.ts";
import { storedNone } from "./nones.ts";
import { times } from "./random.ts";
import { array, contentsOf, isContainer, isEmptyArray, mapping, reachable, struct, symbol } from "./stored.ts";
import {
  defaultOf,
  holdsStruct,
  lineageOf,
  membersOf,
  needsStructFrom,
  partsOf,
  settled,
  signatureOf,
  storageKeyOf,
} from "./types.ts";

/** Whatever fits the parts of `home` has no 0 where `type` rules it out. */
function isAsStrict(home, type) {
  const theirs = partsOf(home);
  return partsOf(type).every((part, at) => (theirs[at].nonZero || !part.nonZero) && isAsStrict(theirs[at], part));
}

/** Keys, and the elements of a set, must differ in the file and in the state. */
function createDistinctTest() {
  const seen = new Set();
  return (value) => {
    const marks = isContainer(value) ? [value] : [`${typeof value} ${value.is} ${value.value ?? value}`];
    if (isEmptyArray(value)) marks.push("the empty array");
    // A Map turns -0 into 0.
    if (Object.is(value.value, -0) || marks.some((mark) => seen.has(mark))) return false;
    for (const mark of marks) seen.add(mark);
    return true;
  };
}

/** Gives a function that draws a value of about `size` containers. Its values share with each other. */
export function createValueDrawer(world, dice) {
  const { random, has } = dice;
  /** Containers so far, each with the type that it was drawn for. */
  const made = [];
  /** Those that are being filled, outermost first. */
  const open = [];
  let budget = 0;

  function takes(type, { node, home }) {
    if (type.kind === "mixed" || type.untyped) {
      if (!has("untypedSharing") || (type.untyped && node.is !== "mapping")) return false;
      return storageKeyOf(home) === "" && (has("structInMixed") || !holdsStruct(home));
    }
    if (type.kind !== home.kind) return false;
    if (type.kind === "struct") return lineageOf(world, node.id).includes(type.struct);
    return signatureOf(home) === signatureOf(type) && isAsStrict(home, type) && (home.isRival || !type.isRival);
  }

  function isSafeToShare(node) {
    if (isEmptyArray(node) && !has("sharedEmptyArrays") && !open.some((each) => each.node === node)) return false;
    // Without cycles a file may hold a tree, which doubles with each level of sharing.
    if (!has("cycles")) return !open.some((each) => each.node === node) && treeSize(node) < 12;
    const outside = open.slice(0, open.findLastIndex(({ home }) => KINDS[home.kind].opaque) + 1);
    if (outside.length === 0) return true;
    const reached = reachable([node]);
    return !outside.some((each) => reached.has(each.node));
  }

  const treeSize = (value) => (isContainer(value) ? contentsOf(value).reduce((sum, v) => sum + treeSize(v), 1) : 0);

  function shared(type) {
    if (!has("sharing") || !random.chance(0.4)) return undefined;
    const recent = made.length > 60 ? times(8, () => random.pick(random.chance(0.5) ? made : made.slice(0, 60))) : made;
    const node = random.pick(recent.filter((each) => takes(type, each)))?.node;
    return node && isSafeToShare(node) ? node : undefined;
  }

  function anyType() {
    const kinds = ["int64", "float", "string", "bytes", "array", "array", "anyMapping"].filter(has);
    if (has("struct") && has("structInMixed")) kinds.push("struct");
    const kind = random.pick(["int", ...kinds]);
    const draw = { type: () => MIXED, struct: () => random.between(0, world.structs.length - 1) };
    return settled(world, { kind, ...KINDS[kind].parts?.(draw) });
  }

  function structFor(type) {
    const isExact = budget < 0 || KINDS[type.kind].converts;
    const ids = [...world.structs.keys()].filter((id) => lineageOf(world, id).includes(type.struct));
    const node = struct(isExact || random.chance(0.5) ? type.struct : random.pick(ids));
    return { ...node, wantsLiteral: has("literals") && random.chance(0.5), omitted: new Set() };
  }

  function fillStruct(node, type) {
    for (const member of membersOf(world, node.id)) {
      const isOmitted = !KINDS[type.kind].converts && random.chance(0.15);
      if (isOmitted) node.omitted.add(member.id);
      node.members.set(member.id, isOmitted ? defaultOf(world, member.type) : value(member.type));
    }
  }

  function fill(node, type) {
    if (node.is === "struct") return fillStruct(node, type);
    if (type.positions) return node.items.push(...type.positions.map(value));
    const isNew = createDistinctTest();
    for (let left = type.isRival ? random.between(1, 3) : random.between(0, budget < 0 ? 0 : 3); left > 0; left--) {
      const first = type.isRival ? nonZeroScalar(type.element) : value(type.key ?? type.element);
      if ((type.key || KINDS[type.kind].distinct) && !isNew(first)) continue;
      if (type.key) node.entries.push([first, value(type.element)]);
      else node.items.push(first);
    }
    // A plain object puts keys that are numbers first, and so does its file.
    if (type.key?.kind === "recordKey") node.entries = Object.entries(Object.fromEntries(node.entries));
  }

  /** 0 fits every choice of a union, and so tells none apart. */
  function nonZeroScalar(type) {
    const drawn = KINDS[type.kind].draw(dice);
    return (drawn.value ?? drawn) === 0 ? nonZeroScalar(type) : drawn;
  }

  function container(type) {
    budget--;
    const { stored } = KINDS[type.kind];
    const node = stored === "struct" ? structFor(type) : { array, mapping }[stored]();
    made.push({ node, home: type });
    open.push(made.at(-1));
    fill(node, type);
    open.pop();
    return node;
  }

  function json() {
    if (random.chance(0.5)) return value(random.pick(Object.values(JSON_CONTAINERS)));
    if (random.chance(0.5)) return symbol(random.pick(["true", "false", "null"]));
    const fraction = drawFloat(dice);
    // JSON has one kind of number, so a whole one is an int.
    return Number.isSafeInteger(fraction.value) ? KINDS[random.pick(["int", "string"])].draw(dice) : fraction;
  }

  function value(type) {
    const { stored, draw } = KINDS[type.kind];
    const mustEnd =
      budget <= 0 && (type.choices ?? [type]).some((choice) => needsStructFrom({ ...choice, nones: undefined }, 0));
    if (type.nones && (mustEnd || random.chance(0.25))) return storedNone(type, random.pick(type.nones));
    const takesZero = !type.nonZero && stored !== "int" && stored !== "float";
    if (takesZero && (mustEnd || random.chance(0.06))) return 0;
    if (draw) return draw(dice, type);
    if (type.kind === "json") return json();
    // By the rules of JSON, nothing in it is shared.
    if (type.kind === "jsonLike") {
      return createValueDrawer(world, { random, has: (feature) => feature !== "sharing" && has(feature) })(
        JSON_VALUE,
        2,
      );
    }
    if (type.choices) return value(random.pick(type.choices));
    return shared(type) ?? (type.kind === "mixed" ? value(anyType()) : budget <= 0 && takesZero ? 0 : container(type));
  }

  return (type, size) => {
    budget = size;
    return value(type);
  };
}
