import fc from "fast-check";
import { expect, test } from "vitest";
import { readSavefile, writeSavefile } from "../../src/index.ts";
import { mergeVariables } from "../../src/tools/merge/merge.ts";
import { SEEDED } from "../support/arbitraries.ts";
import { text } from "../support/savefiles.ts";

const HEADER = '#3:2 readable\n#struct i = "i p.c #1 n,w"';
const item = (name, weight) => `(<i> n: "${name}", w: ${weight})`;
const [SWORD, LAMP, AXE] = [item("sword", 5), item("lamp", 1), item("axe", 9)];
const bag = (...items) => `bag ({ ${items.join(", ")} })`;

function merge(bodies, header = HEADER) {
  const [base, ours, theirs, wanted] = bodies.map((body) => readSavefile(`${header}\n${body}\n`));
  const { variables, conflicts } = mergeVariables(base, ours, theirs);
  const spell = (file) => text(writeSavefile(file, { style: "readable" }));
  return { conflicts, got: spell({ ...theirs, variables }), wanted: wanted && spell(wanted) };
}

// The original, ours, theirs, and the result.
test.each([
  ["variables", "a 1\nb 1\nc 1", "a 2\nb 1\nd 1", "a 1\nb 3\nc 1\ne 1", "a 2\nb 3\ne 1\nd 1"],
  ["the same change", "a ({1})", "a ({1,2})", "a ({1,2})", "a ({1,2})"],
  ["keys and columns", "m ([1:1;1, 2:2;2])", "m ([1:5;1, 3:3;3])", "m ([2:2;2, 1:1;6])", "m ([1:5;6, 3:3;3])"],
  ["a table of numbers", "a ({0,0,0,0})", "a ({1,0,0,0})", "a ({0,0,1,0})", "a ({1,0,1,0})"],
  ["a shifted history", "a ({1,2,3,4})", "a ({1,2,9,4})", "a ({2,3,4,5})", "a ({2,9,4,5})"],
  ["two additions", bag(SWORD), bag(SWORD, AXE), bag(SWORD, LAMP), bag(SWORD, LAMP, AXE)],
  ["two removals", "a ({1,2,3,4})", "a ({1,3})", "a ({3,4})", "a ({3})"],
  ["a shifted struct", bag(SWORD, LAMP), bag(SWORD, item("lamp", 2)), bag(LAMP), bag(item("lamp", 2))],
  [
    "a sorted array",
    bag(SWORD, LAMP),
    bag(item("sword", 6), LAMP),
    bag(AXE, LAMP, SWORD),
    bag(AXE, LAMP, item("sword", 6)),
  ],
  ["two members", bag(SWORD, LAMP), bag(SWORD, item("torch", 1)), bag(item("lamp", 2)), bag(item("torch", 2))],
  [
    "one of two twins",
    bag(LAMP, LAMP),
    bag(LAMP, item("lamp", 2)),
    bag(LAMP, LAMP, AXE),
    bag(LAMP, item("lamp", 2), AXE),
  ],
  [
    "a shared value, which they no longer wield",
    `w <1>=${SWORD}\n${bag("<1>", LAMP)}`,
    `w <1>=${item("sword", 6)}\n${bag("<1>", LAMP)}`,
    `w <1>=${LAMP}\n${bag(SWORD, "<1>")}`,
    `w <1>=${LAMP}\n${bag(item("sword", 6), "<1>")}`,
  ],
  [
    "a copy in the place of a shared value",
    `w <1>=${SWORD}\n${bag("<1>")}\ng 1`,
    `w ${item("sword", 6)}\n${bag(SWORD)}\ng 1`,
    `w <1>=${SWORD}\n${bag("<1>")}\ng 2`,
    `w ${item("sword", 6)}\n${bag(SWORD)}\ng 2`,
  ],
  [
    "new sharing",
    `w 0\n${bag(SWORD)}`,
    `w <1>=${SWORD}\n${bag("<1>")}`,
    `w 0\n${bag(item("sword", 4))}`,
    `w <1>=${item("sword", 4)}\n${bag("<1>")}`,
  ],
  ["a cycle", "a <1>=([1:<1>, 2:0])", "a <1>=([1:<1>, 2:5])", "a <1>=([1:<1>, 2:0, 3:3])", "a <1>=([1:<1>, 2:5, 3:3])"],
  [
    "a new member",
    `a ${SWORD}`,
    `a ${item("sword", 6)}`,
    'a (<i> n: "sword", w: 5, x: 1)',
    'a (<i> n: "sword", w: 6, x: 1)',
  ],
  ["namesakes", "a 1\na 1", "a 2\na 1", "a 1\na 3", "a 2\na 3"],
])("merges %s", (_, ...bodies) => {
  const { conflicts, got, wanted } = merge(bodies);
  expect([conflicts, got]).toEqual([[], wanted]);
});

test.each([
  ["gold 1", "gold 2", "gold 3", "gold"],
  ["g 1", "g 1\nm 1", "g 1\nm 2", "m"],
  ['m (["k":1])', "m ([])", 'm (["k":2])', 'm["k"]'],
  [bag(SWORD, LAMP), bag(SWORD, item("lamp", 2)), bag(item("lamp", 3)), "bag[1].w"],
  [bag(SWORD, LAMP), bag(item("sword", 6), LAMP), bag(LAMP, AXE), "bag[0]"],
  [bag(SWORD, LAMP), bag(item("sword", 6), LAMP), bag(LAMP, item("rope", 5)), "bag[0]"],
  [bag(SWORD, LAMP), bag(LAMP, item("rope", 5)), bag(item("sword", 6), LAMP), "bag[0]"],
  [bag(SWORD, LAMP), bag(LAMP), bag(item("sword", 6), LAMP), "bag[0]"],
  [`w 0\n${bag(SWORD)}`, `w <1>=${SWORD}\n${bag("<1>")}`, `w 0\n${bag()}`, "bag[0]"],
  ["a ({1,2,3})", "a ({1,9,3})", "a ({1,3})", "a[1]"],
  ["a ({1,2,3,4})", "a ({2,3,4,1})", "a ({2,3,4})", "a[0]"],
  ["a ({({1})})", "a 0", "a ({({2})})", "a[0]"],
])("%j, made %j and %j, is a conflict", (base, ours, theirs, path) => {
  expect(merge([base, ours, theirs]).conflicts).toEqual([path]);
});

test("a zero that has no line is a zero", () => {
  const { conflicts, got, wanted } = merge(["a 1\nb 1", "a 0\nb 2", "b 1\nc 0", "b 2\nc 0"], "#/p.c readable");
  expect([conflicts, got]).toEqual([[], wanted]);
});

// A step changes one element of a bag, which is known by its name, or adds one.
const step = fc.record({ kind: fc.constantFrom("weigh", "remove", "add", "wield"), at: fc.nat(5) });

function play(steps, side, state) {
  const next = structuredClone(state);
  for (const [number, { kind, at }] of steps.entries()) {
    const target = next.bag.find(({ name }) => name === `n${at}`);
    const weight = 100 * side + 10 * number + at;
    if (kind === "add") next.bag.push({ name: `new${weight}`, weight });
    else if (target && kind === "weigh") target.weight = weight;
    else if (target && kind === "wield") next.wielded = target;
    else if (target) next.bag.splice(next.bag.indexOf(target), 1);
  }
  return next;
}

function spellState({ wielded, bag: items }) {
  const spelt = items.map((held) => (held === wielded ? "<1>" : item(held.name, held.weight)));
  return `w <1>=${item(wielded.name, wielded.weight)}\n${bag(...spelt)}`;
}

/** Additions may stand in either order. */
function partsOf(spelt) {
  const parts = spelt.match(/<1>|n: .*?\)/g);
  return [parts.filter((part) => !part.includes("new")), parts.filter((part) => part.includes("new")).sort()];
}

test("a merge without conflict is both sides' steps, and one side's steps never conflict", () => {
  const items = Array.from({ length: 6 }, (_, index) => ({ name: `n${index}`, weight: index }));
  const base = { wielded: items[0], bag: items };
  const steps = fc.array(step, { maxLength: 3 });
  fc.assert(
    fc.property(steps, steps, (ourSteps, theirSteps) => {
      const [ours, theirs] = [play(ourSteps, 1, base), play(theirSteps, 2, base)];
      for (const states of [
        [base, ours, base, ours],
        [base, base, ours, ours],
        [base, ours, ours, ours],
      ]) {
        const { conflicts, got, wanted } = merge(states.map(spellState));
        expect([conflicts, got]).toEqual([[], wanted]);
      }
      // A wielding that changes nothing cannot be seen.
      const seen = ours.wielded.name === "n0" ? ourSteps.filter(({ kind }) => kind !== "wield") : ourSteps;
      fc.pre(seen.length === ourSteps.length);
      const { conflicts, got, wanted } = merge([base, ours, theirs, play(seen, 1, theirs)].map(spellState));
      const touches = (list, at) => list.some((one) => one.kind !== "add" && one.at === at);
      if (conflicts.length === 0 && !items.some((_, at) => touches(seen, at) && touches(theirSteps, at)))
        expect(partsOf(got)).toEqual(partsOf(wanted));
    }),
    SEEDED,
  );
});
