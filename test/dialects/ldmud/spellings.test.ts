// What a driver spells in a way of its own comes back in the same bytes, through every form.
import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { getCodec } from "../../../src/node/index.ts";
import { migrated } from "../../support/command.ts";
import { file, latin1, toDriver, toReadable } from "../../support/savefiles.ts";

function expectSameBytes(bytes, options) {
  const read = lpc.readSavefile(bytes, options);
  const ways = [
    read,
    // A blank line leaves it to the grammar.
    lpc.readSavefile(Buffer.concat([bytes, latin1("\n")]), options),
    lpc.readSavefile(lpc.writeSavefile(read, { style: "readable" }), options),
    lpc.savefileFromJson(lpc.savefileToJson(read), options),
  ];
  for (const way of ways) {
    expect(lpc.diffSavefiles(read, way)).toEqual([]);
    expect(Buffer.from(lpc.writeSavefile(way, { style: "driver" }))).toEqual(bytes);
  }
}

const NAMES = [
  "#l:grüßen",
  "#l:sub3|d/é",
  "#c:é:1:({1,})",
  "#v:größe",
  "#s:é",
  '[object "/é.c"]',
  '[object "/a\\"b.c"]',
];

test.each(NAMES)("the name in %s", (value) => {
  expectSameBytes(Buffer.from(file(`v ${value}`, `w ({${value},"\\u00f6",})`)));
  expectSameBytes(latin1(`#1:0\nv ${value}\n`));
  expectSameBytes(latin1(`#1:0\nv ${value}\n`), { codec: getCodec("cp1252") });
});

test("a raw name does not make a new string raw", () => {
  expect(lpc.setValue(file("v #l:grüßen"), "s", '"ö"')).toBe(file("v #l:grüßen", 's "\\u00f6"'));
  expect(lpc.setValue(file("größe 1"), "s", '"ö"')).toBe(file("größe 1", 's "\\u00f6"'));
});

const FLOAT = "6.985999997705e+00=3:6fc6a7ef";

test.each([
  FLOAT,
  "5.960464477539e-08=ffe9:40000000",
  "({5.000000000000e-01=0:40000000,5.000000000000e-01=ffff:7fffffff,5.000000000000e-01=0:40000000,})",
])("an old float that nobody edited keeps both halves: %s", (value) => {
  expectSameBytes(Buffer.from(`#1:2\nv ${value}\n`));
});

test("an old float keeps its halves beside an edit, and loses them by one", async () => {
  const savefile = `#1:2\nv ${FLOAT}\nn 1\n`;
  expect(toDriver(toReadable(savefile).replace("n 1", "n 2"))).toBe(savefile.replace("n 1", "n 2"));
  expect(toDriver(toReadable(savefile).replace("v 6.985999997705", "v 1.5"))).toMatch(/v 1.5000+e\+00=1:60000000\n/);
  expect((await migrated("float *v;", `#1:2\nv ({${FLOAT},1,})\n`)).after).toContain(`({${FLOAT},1.0`);
});
