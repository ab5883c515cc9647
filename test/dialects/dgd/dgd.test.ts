import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { setUp } from "../../support/command.ts";
import { readRows } from "../../support/repository.ts";
import { file, issuesOf, latin1, nest, program, restore, text, toReadable } from "../../support/savefiles.ts";

const { NIL, t } = lpc;
const DGD = { dialect: "dgd" };
const valuesOf = (input, options) => lpc.readSavefile(input, options).variables.map(({ value }) => value);

function converted(input, dialect, options) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  return { text: text(lpc.writeSavefile(lpc.readSavefile(input), { dialect, onWarning, ...options })), warnings };
}

describe("what the driver wrote", () => {
  test.each(readRows("dgd/values.jsonl").filter((row) => row.text !== null))("$lpc keeps its bytes", (row) => {
    const bytes = latin1(`v ${row.text}\n`);
    const read = lpc.readSavefile(bytes, DGD);
    const ways = [
      read,
      // A comment leaves it to the grammar.
      lpc.readSavefile(Buffer.concat([latin1("# note\n"), bytes]), DGD),
      lpc.readSavefile(lpc.writeSavefile(read, { style: "readable" })),
      lpc.savefileFromJson(lpc.savefileToJson(read)),
    ];
    for (const way of ways) expect(Buffer.from(lpc.writeSavefile(way, { style: "driver" }))).toEqual(bytes);
  });

  const accepted = readRows("dgd/restores.jsonl").filter(
    (row) => row.result === "1" && row.typechecking === 2 && !/junk|gone|\0|=7ff/.test(row.text),
  );
  test.each(accepted)("$text is restored as the driver does", (row) => {
    const declared = program({ i: t.int, f: t.float, s: t.string, a: t.array(t.mixed), m: t.mapping(), v: t.mixed });
    const saved = restore(declared, row.text, DGD).resave(DGD);
    expect(lpc.diffSavefiles(lpc.readSavefile(saved, DGD), lpc.readSavefile(row.after, DGD))).toEqual([]);
  });

  test("a decimal that differs in its last digit is kept", () => {
    const savefile = "v 0.333333334=3fd555555555\n";
    expect(converted(toReadable(savefile), undefined, { style: "driver" })).toEqual({ text: savefile, warnings: [] });
  });

  test("a thousand levels are read, edited and written", () => {
    const savefile = `v ${nest(1000, "({1|")}\nn 1\n`;
    expect(converted(lpc.setValue(`# note\n${savefile}`, "n", "1")).text).toBe(savefile);
  });
});

describe("telling it from LPMud", () => {
  test.each([
    ['s "a"\nv ({0|})\n', "dgd"],
    ["v nil\n", "dgd"],
    ["v 1e+9=41cdcd650000\n", "dgd"],
    ['s "({1|1,})"\n', "ldmud"],
    ["v 1.500000000000e+00=1:60000000\n", "ldmud"],
  ])("%j is %s", (savefile, dialect) => expect(lpc.readSavefile(savefile).dialect).toBe(dialect));

  test.each(["v ({1|1,})", "v nil", "v 1.5=3ff800000000"])("%s under a header names DGD", (line) => {
    expect(issuesOf(() => lpc.readSavefile(file(line)))[0].message).toMatch(/--dialect dgd/);
  });

  test("a string that the two read differently gets a warning", () => {
    expect(lpc.readSavefile('s "a\\nb"\n').warnings[0].message).toMatch(/--dialect dgd/);
    expect(lpc.readSavefile('s "a\\nb"\n', DGD)).toMatchObject({ variables: [{ value: "a\nb" }], warnings: [] });
  });

  test("so does writing one, unless the dialect is named or the file shows it", async () => {
    const { run, read } = setUp({ "a.o": 'name "Ada"\n', "b.o": 'name "Ada"\n', "c.o": 'name "Ada"\nn 0\n' });
    expect((await run(["set", "a.o", "name", '"Bo"'])).stderr).not.toMatch(/warning|error/);
    expect((await run(["set", "a.o", "name", '"C:\\\\new"'])).stderr).toMatch(/--dialect dgd/);
    expect((await run(["set", "b.o", "name", '"C:\\\\new"', "--dialect", "dgd"])).stderr).not.toMatch(/warning|error/);
    expect((await run(["set", "c.o", "name", '"C:\\\\new"'])).stderr).not.toMatch(/warning|error/);
    expect([read("a.o"), read("b.o")]).toEqual(['name "C:\\new"\n', 'name "C:\\\\new"\n']);
  });
});

test.each([
  [1 + 2 ** -37, "3ff000000000"],
  [1 + 2 ** -37 + 2 ** -52, "3ff000000001"],
  [1 + 3 * 2 ** -37 - 2 ** -52, "3ff000000001"],
  [1 + 3 * 2 ** -37, "3ff000000002"],
  [-1 - 2 ** -37, "bff000000000"],
])("the float %d is rounded to the nearest, and a tie to even", (f, hex) => {
  expect(lpc.saveObject(program({ f: t.float }), { f }, DGD).split("=")[1]).toBe(`${hex}\n`);
});

describe("damage", () => {
  test("after any one slip, both readers agree, and what salvage leaves reads", () => {
    const whole = 'a ({3|({0|}),nil,-1.5=bff800000000,})\nm ([2|#1:"\\n",7:@2,])\n';
    const outcome = (savefile) => {
      const { file: left, lost } = lpc.salvageSavefile(savefile, DGD);
      const written = text(lpc.writeSavefile(left, { acceptLoss: true }));
      expect(lpc.readSavefile(written, DGD).warnings).toEqual([]);
      return { written, isWhole: lost.length === 0, warnings: left.warnings };
    };
    for (let at = 1; at < whole.length; at++) {
      for (const slip of ["", ...'09#@|,:"\\.=e-\r\n']) {
        const savefile = whole.slice(0, at) + slip + whole.slice(at + 1);
        const { written, isWhole, warnings } = outcome(savefile);
        // Salvage mends a line break inside a string, which a restore refuses.
        const breaksString = slip === "\n" && whole.slice(at, at + 2) === "\\n";
        if (!isWhole || breaksString) expect(issuesOf(() => lpc.readSavefile(savefile, DGD))).not.toEqual([]);
        else {
          const read = lpc.readSavefile(savefile, DGD);
          expect([text(lpc.writeSavefile(read, { acceptLoss: true })), read.warnings]).toEqual([written, warnings]);
        }
      }
    }
  });

  test.each([
    ["a ({1|1,})\nv @0\n", /stands for a mapping/],
    ["a ({1|1,})\nv #1\n", /only 0 to 0/],
    ["v 1.5=3ff8\n", /12 hex digits/],
    ["v 0.0=7ff000000000\n", /infinity/],
    ["v #0x1.8p+0#\n", /\bCD\b/],
  ])("%j is an error", (savefile, cause) => {
    expect(issuesOf(() => lpc.readSavefile(savefile, DGD))).toMatchObject([
      { path: "v", message: expect.stringMatching(cause) },
    ]);
  });

  test.each([
    ["v ({2|1,})\n", "member-count", [1]],
    ["v ({1,})\n", "member-count", [1]],
    ["v 9.9=3ff800000000\n", "float-edited", 1.5],
    ['v ([1|"a":nil,])\n', "loss", new Map()],
  ])("%j gets a warning", (savefile, code, value) => {
    expect(lpc.readSavefile(savefile, DGD)).toMatchObject({ variables: [{ value }], warnings: [{ code, line: 1 }] });
  });

  test.each([
    ['a ({2|?,({1|"({",}),})\nb ({1|2,})\nc #2\nd #1\n', "b ({1|2,})\nc #0\n"],
    ["z ({0|})\na ({2|({1|\nb ({1|2,})\nc #3\nd #0\n", "z ({0|})\nb ({1|2,})\nd #0\n"],
  ])("salvage of %j guesses no repeat", (savefile, left) => {
    expect(text(lpc.writeSavefile(lpc.salvageSavefile(savefile).file))).toBe(left);
  });
});

describe("edits", () => {
  const SAVEFILE = 'a ({2|({0|}),([1|"k":#1,]),})\nf 1.50=3FF800000000\nb @2\nc #1\n';
  test.each([
    ["a", undefined, 'f 1.50=3FF800000000\nb ([1|"k":({0|}),])\nc #1\n'],
    ["a[0]", undefined, 'a ({1|([1|"k":({0|}),]),})\nf 1.50=3FF800000000\nb @1\nc #2\n'],
    ['b["k"]', undefined, "a ({2|({0|}),([0|]),})\nf 1.50=3FF800000000\nb @2\nc #1\n"],
    ["b[nil]", "2.5", 'a ({2|({0|}),([2|"k":#1,nil:2.5=400400000000,]),})\nf 1.50=3FF800000000\nb @2\nc #1\n'],
    ["f", "({ <1>=({ nil }), <1> })", 'a ({2|({0|}),([1|"k":#1,]),})\nf ({2|({1|nil,}),#4,})\nb @2\nc #1\n'],
  ])("%s becomes %s", (path, value, after) => {
    expect(value ? lpc.setValue(SAVEFILE, path, value) : lpc.unsetValue(SAVEFILE, path)).toBe(after);
  });

  test("the command renumbers a file that it tells by its containers", async () => {
    const { run, read } = setUp({ "a.o": "old ({1|1,})\nbag ({1|2,})\nheld #1\n" });
    expect(await run("unset a.o old")).toMatchObject({ status: 0, stderr: "- old: ({ 1 })\n" });
    expect(read("a.o")).toBe("bag ({1|2,})\nheld #0\n");
  });

  test("a repeat as a key is no symbol", () => {
    expect(lpc.unsetValue('z ({0|})\na ({0|})\nm ([1|#1:"s",])\n', "z")).toBe('a ({0|})\nm ([1|#0:"s",])\n');
  });

  test("the last line may go", () => {
    expect(lpc.unsetValue("v ({0|})\n", "v", { program: program({ v: t.mixed }) })).toBe("");
  });

  test("an empty mapping takes a key, but no nil", () => {
    expect(lpc.setValue("m ([0|])\n", "m[1]", "0")).toBe("m ([1|1:0,])\n");
    expect(issuesOf(() => lpc.setValue("m ([0|])\n", "m[1]", "nil"))[0].message).toMatch(/unset/);
  });

  test("an empty slot is spelt as its type needs, or gets a warning", () => {
    const options = { ...DGD, program: program({ s: t.string, i: t.int }) };
    expect(lpc.setValue(lpc.setValue('s "a"\ni 1\n', "s", "0", options), "i", "nil", options)).toBe("s nil\ni 0\n");
    const codes = [];
    lpc.setValue('s "a"\n', "s", "0", { ...DGD, onWarning: ({ code }) => codes.push(code) });
    expect(codes).toEqual(["driver-mismatch"]);
  });

  test("migrate renumbers when a variable goes", async () => {
    const { run, read } = setUp({ "p.c": "int *a; mixed v;", "a.o": "gone ({1|1,})\na ({2|nil,2,})\nv #1\n" });
    await run("migrate a.o --program p.c --write");
    expect(read("a.o")).toBe("a ({2|nil,2,})\nv #0\n");
  });
});

describe("nil", () => {
  const slots = { s: t.string, f: t.float, names: t.array(t.string), m: t.mapping(t.string, t.string), v: t.mixed };
  const declared = program(slots);

  test("is the empty slot where there is a type, and itself elsewhere", () => {
    const { state, resave } = restore(declared, 's nil\nnames ({1|nil,})\nm ([1|"k":0,])\nv ({2|nil,0,})\n');
    expect(state).toEqual({ s: 0, f: 0, names: [0], m: new Map([["k", 0]]), v: [NIL, 0] });
    expect(resave(DGD)).toBe('names ({1|nil,})\nm ([1|"k":0,])\nv ({2|nil,0,})\n');
    expect(restore(declared, "v nil\n").resave(DGD)).toBe("v nil\n");
  });

  test("stands for the zeros that are asked for", () => {
    expect(lpc.saveObject(declared, declared.create(), { ...DGD, saveZeros: true })).toBe(
      "s nil\nf 0=000000000000\nnames nil\nm nil\nv 0\n",
    );
  });

  test("differs from 0 in the tools", () => {
    const [before, after] = ["v ({1|nil,})\n", "v ({1|0,})\n"].map((savefile) => lpc.readSavefile(savefile));
    expect(lpc.diffSavefiles(before, after)).toEqual([{ path: "v[0]", before: NIL, after: 0 }]);
    expect(lpc.formatValue(lpc.getValue("v ({1|nil,})\n", "v[0]"))).toBe("nil");
  });

  test.each(["ldmud", "fluffos"])("becomes 0 in %s, with a warning", (dialect) => {
    const { text: after, warnings } = converted("v ({2|nil,nil,})\n", dialect);
    expect([valuesOf(after), warnings]).toEqual([[[0, 0]], [expect.stringMatching(/2 nils/)]]);
  });
});

describe("converting to DGD", () => {
  test("zeros get no line, sharing stays, and floats are rounded", () => {
    expect(converted(file("s 0", 'a <1>=({"\\u00f6\\n",0x1.999999999999ap-4,})', "b <1>"), "dgd")).toEqual({
      text: 'a ({2|"ö\\n",0.1=3fb99999999a,})\nb #0\n',
      warnings: [expect.stringMatching(/rounds 1 float/)],
    });
  });

  test.each([
    ["2147483648", "2147483647"],
    ["0x1p-1030", "0=000000000000"],
    ['(<"i p.c #1 n",1,>)', "({1|1,})"],
    ['({b"a",#e:sizeof,})', "({2|0,0,})"],
    ['(["k":1;2,])', '([1|"k":({2|1,2,}),])'],
    ["([0x1.8p+0:1,0x1.8000000000001p+0:2,])", "([1|1.5=3ff800000000:1,])"],
  ])("%s is refused, or becomes %s", (value, kept) => {
    expect(issuesOf(() => converted(file(`v ${value}`), "dgd"))[0].code).toBe("loss");
    expect(converted(file(`v ${value}`), "dgd", { acceptLoss: true }).text).toBe(`v ${kept}\n`);
  });
});
