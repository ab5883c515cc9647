// What check says that a driver would do, held to recordings of what the drivers did.
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { LDMUD, resavedBy } from "../support/drivers.ts";
import { BoundFile } from "../support/internals.ts";
import { parse } from "../support/lpc.ts";
import { readRows } from "../support/repository.ts";
import { file, issuesOf, latin1, nest, restore, text } from "../support/savefiles.ts";

function verdict(input, program, options = {}) {
  try {
    const { errors, warnings } = new BoundFile(input, { ...options, program }).check();
    return { isRefused: errors.length > 0, mismatches: warnings.filter(({ code }) => code === "driver-mismatch") };
  } catch (error) {
    if (error instanceof lpc.SavefileError) return { isRefused: true, mismatches: [] };
    throw error;
  }
}

function warningsOf(write) {
  const warnings = [];
  write({ onWarning: (warning) => warnings.push(warning) });
  return warnings.map(({ code, message }) => `${code}: ${message}`);
}

const DGD_SOURCE = "int i; float f; string s; int *a; mapping m; mixed v; static int st; private int pr;";
const RECORDINGS = [
  ["ldmud", "mixed a, b, c;", readRows("ldmud/verdicts.jsonl")],
  ["fluffos", "mixed a, b, c;", readRows("fluffos/verdicts.jsonl")],
  [
    "dgd",
    DGD_SOURCE,
    readRows("dgd/restores.jsonl")
      .filter(({ typechecking }) => typechecking === 2)
      .map(({ text, result, after }) => ({ text, resaved: result === "1" ? after : undefined })),
  ],
];

describe.each(RECORDINGS)("as %s was recorded", (dialect, source, rows) => {
  const program = lpc.parseProgram(source, { name: "p.c", dialect });
  const meaning = (saved) =>
    lpc.readSavefile(
      lpc.saveObject(program, restore(program, saved, { dialect }).state, { dialect, acceptLoss: true }),
      { dialect },
    );

  test("whatever it rejects or misreads is refused or warned of", () => {
    const passed = rows.filter(({ text }) => {
      const { isRefused, mismatches } = verdict(text, program, { dialect });
      return !isRefused && mismatches.length === 0;
    });
    expect(passed.length).toBeGreaterThan(5);
    for (const { text, resaved } of passed) {
      expect(resaved, text).toBeDefined();
      expect(lpc.diffSavefiles(meaning(text), meaning(resaved)), text).toEqual([]);
    }
  });

  test("whatever it saved gets no warning", () => {
    for (const { resaved = "" } of rows) expect(verdict(resaved, program, { dialect }).mismatches, resaved).toEqual([]);
  });
});

test.each([
  [file("n 1", 'a ({"x", "y",})'), 3, 9, /this space; `lpcsave repair FILE --write`/],
  [file("n 1", "", "a 2"), 3, 1, /blank line/],
  [file("luck 1.5"), 2, 6, /decimal float/],
  [file('s "\\e[1m"'), 2, 4, /plain e/],
  [file('s "grüß"'), 2, 6, /garble/],
  [file(`a ({${"1,".repeat(5001)}})`), 2, 3, /5001 elements/],
  ["#\nn 1\n", 1, 1, /--format 3/],
  ["#/p.c\nhp  5\n", 2, 4, /FluffOS would reject or misread this space/],
  ['#/p.c\ns "a\\nb"\n', 2, 5, /plain n/],
  [`#/p.c\na ({${"1,".repeat(15_001)}})\n`, 2, 3, /15001 elements/],
  [`#/p.c\n${"n".repeat(100)} 1\n`, 2, 1, /100 bytes/],
  ["#/p.c\nm ([({}):1,({}):2,])\n", 2, 12, /same as an earlier/],
  [latin1('#/p.c\ns "\xd5\xc5"\n'), 2, 4, /only UTF-8/],
  ['a "x"\r\n', 1, 6, /CRLF after a string/],
  ["a ({0|})\nb 3000000000.5\n", 2, 3, /before a float's point/],
  ["a ({1|1,})\na 1\nb #0\n", 3, 3, /may crash.*unset FILE a#1/],
  [`a ({0|})\nb "${"x".repeat(65_536)}"\n`, 2, 3, /65536 bytes/],
  ["a ({0|})\r\n", 1, 9, /DGD would reject a line that ends in CRLF/],
  ["a ({1|4294967297,})\n", 1, 7, /32 bits/],
])("the spot is named: case %#", (input, line, column, message) => {
  expect(verdict(input).mismatches).toMatchObject([{ line, column, message: expect.stringMatching(message) }]);
});

test.each([
  ["5,000 elements for LDMud", 5000, (count) => file(`a ({${"1,".repeat(count)}})`)],
  ["15,000 elements for FluffOS", 15_000, (count) => `#/p.c\na ({${"1,".repeat(count)}})\n`],
  ["100 levels for FluffOS", 100, (count) => `#/p.c\na ${nest(count)}\n`],
  ["32,767 elements for DGD", 32_767, (count) => `a ({${count}|${"1,".repeat(count)}})\n`],
])("%s pass, and one more does not", (_, limit, savefile) => {
  expect(verdict(savefile(limit))).toEqual({ isRefused: false, mismatches: [] });
  expect(verdict(savefile(limit + 1)).mismatches).toHaveLength(1);
});

test("the readable form is only judged when a dialect is named", () => {
  expect(verdict("#3:2 readable\nn 1\n").mismatches).toEqual([]);
  expect(verdict("#3:2 readable\nn 1\n", undefined, { dialect: "ldmud" }).mismatches).toHaveLength(1);
});

test("no driver knows a former name", () => {
  const { mismatches } = verdict(file("xp 5"), parse("int experience; // @formerly xp"));
  expect(mismatches).toMatchObject([{ line: 2, message: expect.stringMatching(/would drop xp.*migrate/) }]);
});

test("DGD does not count the containers of a line that it skips", () => {
  const program = lpc.parseProgram(DGD_SOURCE, { dialect: "dgd" });
  expect(verdict("a ({1|2,})\ngone ({1|1,})\nv #0\n", program).mismatches).toEqual([]);
  expect(verdict("gone ({1|1,})\na ({1|2,})\nv #1\n", program).mismatches).toMatchObject([{ line: 3, column: 3 }]);
});

describe("what we write passes the verdict, or we say so", () => {
  const twins = (dialect) => parse('inherit "/b"; private int id;', { "b.c": "private int id;" }, { dialect });

  test("namesakes for FluffOS", () => {
    const save = (dialect, more) => (options) =>
      lpc.saveObject(twins(dialect), { "b.c::id": 1, id: 2 }, { dialect, ...more, ...options });
    expect(warningsOf(save("fluffos"))).toEqual([expect.stringMatching(/^driver-mismatch.*named id/)]);
    expect(warningsOf(save("fluffos", { driverCheck: false }))).toEqual([]);
    expect(warningsOf(save("ldmud"))).toEqual([]);
  });

  test("\\u in an old format", () => {
    expect(warningsOf((options) => lpc.saveValue("ü", { format: 1, ...options }))).toEqual([
      expect.stringMatching(/--encoding/),
    ]);
    expect(warningsOf((options) => lpc.setValue('#1:0\ns "a"\n', "s", '"ü"', options))).toEqual([
      expect.stringMatching(/--encoding/),
    ]);
  });

  test("a float that a build of FluffOS reads as infinite", () => {
    const told = (float) =>
      warningsOf((options) => lpc.saveValue([new lpc.LpcFloat(float)], { dialect: "fluffos", ...options }));
    for (const float of [-Number.MAX_VALUE, 1.7976931348623083e308])
      expect(told(float)).toEqual([expect.stringMatching(/^driver-mismatch.*as infinite/)]);
    expect(told(1.7976931348623081e308)).toEqual([]);
  });

  test("a struct whose program is a guess", () => {
    const typed = lpc.readSavefile("#3:2 readable\nv (<item> weight: 1)\n");
    const warnings = warningsOf((options) => lpc.writeSavefile(typed, { style: "driver", ...options }));
    expect(warnings).toEqual([expect.stringMatching(/item\.c in its header is a guess/)]);
  });

  test("a slip that an edit leaves as it was", () => {
    const warnings = warningsOf((options) => lpc.setValue(file("a ({1, 2,})", "n 1"), "n", "2", options));
    expect(warnings).toEqual([expect.stringMatching(/in a: LDMud would reject or misread this space/)]);
  });

  test("exactly 100 levels are written for FluffOS, from a file and by an edit", () => {
    const deepest = `#/p.c\na ${nest(100)}\n`;
    expect(text(lpc.writeSavefile(lpc.readSavefile(deepest)))).toBe(deepest);
    expect(lpc.setValue("#/p.c\na 1\n", "a", nest(100))).toBe(deepest);
    // The rounded float makes the typed writer give up, so that `narrow` counts the levels.
    const rounded = lpc.readSavefile(`${deepest}b 0.1234567\n`);
    expect(warningsOf((options) => lpc.writeSavefile(rounded, options))).toEqual([expect.stringMatching(/rounds/)]);
  });

  test("an edit adds no depth that FluffOS cannot have, unless that is accepted", () => {
    const deepen = (options) => lpc.setValue(`#/p.c\na ${nest(60)}\n`, `a${"[0]".repeat(60)}`, nest(60), options);
    expect(issuesOf(deepen)).toMatchObject([{ code: "limit" }]);
    expect(deepen({ acceptLoss: true })).toBe(`#/p.c\na ${nest(120)}\n`);
  });
});

describe("LDMud's search for a namesake", () => {
  const program = parse('inherit "/b"; string name; private int count;', { "b.c": "private int count;" });

  test.each([
    [['name "a"', "count 9"], 0, 9],
    [["count 9", 'name "a"'], 9, 0],
    [['name "a"', "count 1", "count 2"], 2, 1],
  ])("%j", (lines, inherited, own) => {
    expect(restore(program, file(...lines)).state).toMatchObject({ "b.c::count": inherited, count: own });
  });

  test("is in doubt after a name that is not declared", () => {
    expect(verdict(file('name "a"', "gone 1", "count 9"), program).mismatches).toMatchObject([{ line: 4 }]);
  });

  test("loses nothing of a builder's program whose declarations have moved", () => {
    const base = lpc.defineProgram("b.c", { count: lpc.t.int });
    const moved = lpc.defineProgram("p.c", { count: lpc.t.int, name: lpc.t.string }, { inherits: [base] });
    const { state } = restore(moved, file("count 1", 'name "a"', "count 2"));
    expect(state).toEqual({ "b.c::count": 1, count: 2, name: "a" });
  });
});

describe("the programs that LDMud's headers name", () => {
  const SOURCES = {
    "p.c": 'inherit "/b"; struct item { int y; }; mixed a;',
    "b.c": "private struct item { int x; }; struct item held;",
    "c.c": "struct item { int z; };",
    "pet.c": "#pragma lightweight\nint hp;",
  };
  const load = (source) => parse(source, SOURCES, { name: "p.c" });
  const [OF_BASE, OF_HEIR] = ['(<"item b.c #1 x",5,>)', '(<"item p.c #1 y",5,>)'];
  const CASES = [
    ['a (*"/pet.c hp",5,*)', undefined],
    ['a (*"pet hp",5,*)', undefined],
    ['a (*"/gone.c hp",5,*)', /mudlib has no \/gone.c/],
    ['dropped ({(*"/gone.c",*),(*"/gone.c",*),})', /mudlib has no \/gone.c/],
    [`a ${OF_HEIR}`, undefined],
    [`a ${OF_BASE}`, /would take this struct item of b.c for that of p.c/],
    [`held ${OF_BASE}`, /would take this struct item of b.c for that of p.c/],
  ];

  test.each(CASES)("%s", (line, message) => {
    const { mismatches } = verdict(file(line), load(SOURCES["p.c"]));
    expect(mismatches).toMatchObject(message ? [{ line: 2, message: expect.stringMatching(message) }] : []);
  });

  test.skipIf(!LDMUD)("the driver keeps just the values that pass", () => {
    const resaved = resavedBy(
      "ldmud",
      SOURCES,
      CASES.map(([line]) => file(line)),
    );
    expect(resaved.map((bytes) => String(bytes).includes(",5,"))).toEqual(CASES.map(([, message]) => !message));
  });

  test("a private struct with no namesake passes, and one beside another base's is in doubt", () => {
    const mismatchesUnder = (source) => verdict(file(`held ${OF_BASE}`), load(source)).mismatches;
    expect(mismatchesUnder('inherit "/b";')).toEqual([]);
    expect(mismatchesUnder('inherit "/b"; inherit "/c";')).toMatchObject([
      { message: expect.stringMatching(/may take/) },
    ]);
  });

  test("no program counts as missing where no file can be read", () => {
    expect(verdict(file('a (*"/gone.c hp",5,*)'), lpc.parseProgram("mixed a;")).mismatches).toEqual([]);
  });
});

describe("a file that holds one value", () => {
  test.each(["(/1,([]),/)", '(["a":({1.500000,}),])', '#3:2\n({<1>=(["a":1,]),<1>,})\n', "#3:2\n#e:sizeof\n"])(
    "%j",
    (saved) => {
      const read = lpc.readSavefile(saved);
      const routes = [
        read,
        lpc.readSavefile(lpc.writeSavefile(read, { style: "readable" })),
        lpc.savefileFromJson(lpc.savefileToJson(read)),
      ];
      for (const route of routes) expect(text(lpc.writeSavefile(route, { style: "driver" }))).toBe(saved);
      expect(verdict(saved)).toEqual({ isRefused: false, mismatches: [] });
      expect(issuesOf(() => restore("mixed v;", saved))).toMatchObject([{ code: "not-a-savefile" }]);
    },
  );
});

test("a value behind FluffOS's header is damage, since save_variable writes none", () => {
  expect(verdict('#/p.c\n"garbage"\n').isRefused).toBe(true);
  expect(text(lpc.writeSavefile(lpc.readSavefile("#3:2\n({1,})\n"), { dialect: "fluffos" }))).toBe("({1,})");
});

test("a second half that a 64-bit driver sign-extended is no slip", () => {
  expect(verdict("#1:2\na -1.500000000000e+00=1:ffffffffa0000000\n").mismatches).toEqual([]);
});

describe("editing for DGD", () => {
  test("an int over a float gets a warning", () => {
    const set = (value) => warningsOf((options) => lpc.setValue("luck 1.5=3ff800000000\n", "luck", value, options));
    expect([set("2"), set("2.0")]).toEqual([[expect.stringMatching(/DGD rejects/)], []]);
  });

  test("a float key is found as DGD rounds it", () => {
    expect(lpc.setValue("a ([1|0.1=3fb99999999a:2,])\n", "a[0.1]", "3")).toBe("a ([1|0.1=3fb99999999a:3,])\n");
  });

  test("a string does not lend its spelling to a float", () => {
    const saved = 's "1.50=3ff800000000"\na 1.5=3ff800000000\n';
    expect(text(lpc.writeSavefile(lpc.readSavefile(saved)))).toBe(saved);
  });
});
