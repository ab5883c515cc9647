// The real drivers judge our verdict and our migrations. Set $LDMUD, $FLUFFOS and $DGD to their binaries to run these.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { damaged, plainValues, SEEDED, STRUCTS, strings } from "../support/arbitraries.ts";
import { DRIVERS, resavedBy } from "../support/drivers.ts";
import { BoundFile, migrateSavefile } from "../support/internals.ts";

const SLOW = { timeout: 600_000 };
const sample = (arbitrary, times) => fc.sample(arbitrary, { ...SEEDED, numRuns: times * SEEDED.numRuns });
const shown = (bytes) => JSON.stringify(Buffer.from(bytes ?? "the driver threw").toString("latin1"));

const STRING_OR_FLOAT = /"(?:[^"\\]|\\.)*"|-?\d+(?:\.\d+(?:e[+-]?\d+)?|e[+-]?\d+)/g;

/** LDMud takes the 31 bits of an old float where we take its 13 digits, and FluffOS saves six decimals. */
function nearest(floats, token) {
  const distance = (other) => Math.abs(other - token);
  const [best] = floats.toSorted((a, b) => distance(a) - distance(b));
  return distance(best) <= Math.max(Math.abs(token) * 2 ** -29, 1e-6) ? best : token;
}

function unlessRefused(work) {
  try {
    return [work()];
  } catch (error) {
    if (error instanceof lpc.SavefileError) return [];
    throw error;
  }
}

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.integer({ min: -9, max: 99 }),
      fc.integer().map((int) => int / 64),
      strings,
    ),
    fc.array(tie("tree"), { maxLength: 3 }),
    fc.array(fc.tuple(tie("tree"), tie("tree")), { maxLength: 3 }).map((pairs) => new Map(pairs)),
    tie("tree").map((inner) => [inner, inner]),
  ),
}));

/** What a hand or an editor does to a file. */
const HABITS = [
  [/,/g, ", "],
  [/,(?=[}\]>/]\))/g, ""],
  [/\n/g, "\r\n"],
  [/\n/g, "\n\n"],
  [/\n/g, " \n"],
  [/\n/g, "\n# note\n"],
  [/\n/g, " // note\n"],
  [/\n$/g, ""],
  [/^/g, "\ufeff"],
  [/ /g, "  "],
  [/ /g, "\t"],
  [/ /g, " = "],
  [/\(./g, "$&\n"],
  [/:/g, ": "],
  [/\d+/g, "0$&"],
  [/\d+/g, "+$&"],
  [/\d+/g, "0x$&"],
  [/\d+/g, "$&.5"],
  [/\d+/g, "$&."],
  [/\d+/g, "$&e2"],
  [/\d+/g, "$&0000000000"],
  [/\d+/g, "2"],
  [/"\w/g, '"é'],
  [/"\w/g, '"\\e'],
  [/"\w/g, '"\\n'],
  [/"\w/g, '"\\x4A'],
  [/"\w/g, '"\\101'],
  [/"\w/g, '"\r'],
  [/"\w/g, '"" + "'],
  [/^\w .*\n/gm, "$&$&"],
  [/^\w .*\n/gm, ""],
  [/^#.*\n/g, ""],
  [/[^,:({[|]+:[^,:(]+,/g, "$&$&"],
];

const slipped = (texts) =>
  fc.tuple(texts, fc.constantFrom(...HABITS), fc.nat()).map(([text, [pattern, replacement], choice]) => {
    const matches = [...text.matchAll(pattern)];
    const one = new RegExp(pattern, pattern.flags.replace("g", "y"));
    one.lastIndex = matches[choice % matches.length]?.index ?? 0;
    return text.replace(choice % 5 === 0 ? pattern : one, replacement);
  });

for (const [dialect, { binary }] of Object.entries(DRIVERS)) {
  const options = { dialect };
  const parse = (source) => lpc.parseProgram(source, { name: "p.c", dialect });
  const complaintsOf = (bytes, program) =>
    unlessRefused(() => new BoundFile(bytes, { ...options, program }).check()).flatMap(({ errors, warnings }) => [
      [...errors, ...warnings],
    ])[0];

  /** `near` has the floats to take in the place of those that are next to them. */
  function meaningOf(bytes, program, near = []) {
    const state = program.create();
    lpc.restoreObject(program, state, bytes, options);
    // DGD writes no line for 0.0.
    for (const name in state) if (state[name] instanceof lpc.LpcFloat && Number(state[name]) === 0) state[name] = 0;
    const floats = [];
    const saved = lpc.saveObject(program, state, { dialect, style: "readable", acceptLoss: true });
    const text = saved.replace(STRING_OR_FLOAT, (token) => {
      if (token.startsWith('"')) return token;
      floats.push(token);
      return near.includes(token) ? token : nearest(near, token);
    });
    return { file: lpc.readSavefile(text), floats };
  }

  describe.skipIf(!binary)(dialect, () => {
    test("restores what check --strict passes, as we read it", SLOW, () => {
      const source = `${dialect === "ldmud" ? STRUCTS : ""} mixed a, b, c;`;
      const program = parse(source);
      const pair = program.findStruct("pair");
      const records = pair ? tree.map((left) => pair.create({ left })) : tree;
      const format = dialect === "ldmud" ? fc.constantFrom(0, 1, 2, 3, 3, 3) : fc.constant(undefined);
      const written = fc.tuple(tree, fc.oneof(records, plainValues), tree, format).map(([a, b, c, format]) => {
        const variables = Object.entries({ a, b, c: [c, a] }).map(([name, value]) => ({ name, value }));
        const file = { ...lpc.readSavefile("#3:2\n"), variables };
        const [bytes = "a 1\n"] = unlessRefused(() => lpc.writeSavefile(file, { dialect, format, acceptLoss: true }));
        return Buffer.from(bytes).toString().replaceAll("random.c", "p.c");
      });
      const texts = sample(fc.oneof(written, slipped(written), damaged(written)), 10).map((text) => Buffer.from(text));
      const mended = texts
        .filter((text) => complaintsOf(text, program)?.length > 0)
        .flatMap((text) =>
          unlessRefused(() => lpc.writeSavefile(lpc.readSavefile(text, options), { style: "driver" })),
        );
      const passed = [...texts, ...mended].filter((text) => complaintsOf(text, program)?.length === 0);
      expect(passed.length).toBeGreaterThan(texts.length / 4);

      const theirs = resavedBy(dialect, { "p.c": source }, passed);
      const disagreements = passed.flatMap((text, index) => {
        const resaved = theirs[index];
        const ours = meaningOf(text, program);
        const agrees =
          resaved && lpc.diffSavefiles(ours.file, meaningOf(resaved, program, ours.floats).file).length === 0;
        return agrees ? [] : [`${shown(text)} became ${shown(resaved)}`];
      });
      expect(disagreements.sort((a, b) => a.length - b.length).slice(0, 8)).toEqual([]);
    });

    test("restores a migrated file, after create(), as it restored the original", SLOW, () => {
      const create = 'void create() { kills = ([ "rat": 1 ]); hp = 50; title = "the new"; }';
      const structs = dialect === "ldmud" ? "struct pair { mixed right; int added; };" : "";
      const hook = dialect === "ldmud" ? "nosave mixed created = create();" : "";
      const source = `${structs} mapping kills; int hp; string title; mixed a, c; ${create} ${hook}`;
      const program = parse(source);
      const older = parse(`${dialect === "ldmud" ? STRUCTS : ""} mixed gone, c, hp, a, lost, title;`);
      const pair = older.findStruct("pair");
      const held = pair
        ? fc.oneof(
            tree,
            fc.record({ left: tree, right: tree }).map((members) => pair.create(members)),
          )
        : tree;
      const states = fc.record({ gone: tree, c: held, hp: fc.nat(2), a: held, lost: tree, title: fc.lorem() });
      const originals = sample(fc.tuple(states, fc.nat(8)), 2).flatMap(([state, left]) =>
        unlessRefused(() => {
          const file = lpc.readSavefile(lpc.saveObject(older, state, { dialect, acceptLoss: true }), options);
          return lpc.writeSavefile({ ...file, variables: file.variables.toSpliced(left, 1) });
        }),
      );
      const pairs = originals
        .filter((bytes) => complaintsOf(bytes, program)?.every(({ code }) => code !== "driver-mismatch"))
        .flatMap((bytes) => unlessRefused(() => [bytes, migrateSavefile(bytes, program, options).bytes]));
      expect(pairs.filter(([before, after]) => before !== after).length).toBeGreaterThan(originals.length / 3);

      const theirs = resavedBy(dialect, { "p.c": source }, pairs.flat());
      for (const [index, [before, after]] of pairs.entries()) {
        const [original, migrated] = theirs.slice(2 * index, 2 * index + 2);
        const story = `${shown(before)} was migrated to ${shown(after)}`;
        expect(original && migrated, story).toBeDefined();
        expect(
          lpc.diffSavefiles(lpc.readSavefile(original, options), lpc.readSavefile(migrated, options)),
          story,
        ).toEqual([]);
      }
    });
  });
}
