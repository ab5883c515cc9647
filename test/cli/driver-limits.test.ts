// The limits of a MUD's own driver: how init finds them, and what goes by them.
import { expect, test } from "vitest";
import { openMudlib } from "../../src/node/index.ts";
import { editing, setUp } from "../support/command.ts";

const list = (count: number): string => `({${"7,".repeat(count)}})`;
const pairs = (count: number): string => Array.from({ length: count }, (_, key) => `${key}:1,`).join("");
const fluffos = (value: string): string => `#/hero.c\nbag ${value}\n`;
const mudlib = (settings: object, text: string) => setUp({ "lpcsave.json": JSON.stringify(settings), "a.o": text });

async function initialised(name: string, config: string, saved: string) {
  const sources = { "boss.c": "", "base.c": "", "old.c": "", "hero.c": "mixed bag;", "inc/all.h": "" };
  const made = setUp({ ...sources, [name]: config, "aria.o": saved });
  await made.run("init");
  return { ...made, settings: JSON.parse(made.read("lpcsave.json")) };
}

test("init reads FluffOS's configuration past its comments, and takes the first of two lines", async () => {
  const config = `master file : /boss # the master\r\ninclude directories : /inc # ours\r
global include file : <all.h># everywhere\r\n# maximum array size : 9\r\nmaximum  array size:20000 # raised\r
maximum array size : 8\r\nmaximum mapping size : 2\r\n`;
  const { settings, run, write } = await initialised("mud.cfg", config, fluffos(list(20000)));
  expect(settings).toMatchObject({ autoInclude: "inc/all.h", driverLimits: { arraySize: 20000, mappingSize: 2 } });
  expect((await run("check --strict")).status).toBe(0);
  write("aria.o", fluffos(`([${pairs(3)}])`));
  expect((await run("check --strict")).status).toBe(1);
});

test("init reads DGD's configuration as LPC", async () => {
  const config = `ed_tmpfile = "tmp/*"; driver_object = "/boss"; array_size = 5;
auto_object /* the new one; */ = "/base"; array_size = 0x10;\n/*\nauto_object = "/old";\narray_size = 3;\n*/\n`;
  const { settings } = await initialised("mud.dgd", config, "bag ({1|7,})\n");
  expect(settings).toMatchObject({ autoInherit: "base.c", driverLimits: { arraySize: 16 } });
});

test("a configuration with no usable limit gives none", async () => {
  const { settings } = await initialised("mud.cfg", "master file : /boss\nmaximum array size : many\n", fluffos("1"));
  expect(settings).not.toHaveProperty("driverLimits");
});

test.each<[string, string, (count: number) => string]>([
  ["fluffos", "arraySize", (count) => fluffos(list(count))],
  ["fluffos", "mappingSize", (count) => fluffos(`([${pairs(count)}])`)],
  ["ldmud", "arraySize", (count) => `#3:2\nbag ${list(count)}\n`],
  ["ldmud", "mappingSize", (count) => `#3:2\nbag ([${pairs(count - 2)}])\n`],
  ["dgd", "arraySize", (count) => `bag ({${count}|${"7,".repeat(count)}})\n`],
  ["dgd", "arraySize", (count) => `bag ([${count}|${pairs(count)}])\n`],
])("the verdict of %s goes by %s", async (dialect, name, text) => {
  const { run, write, directory } = mudlib({ dialect, driverLimits: { [name]: 4 } }, text(4));
  expect((await run("check a.o --strict")).status).toBe(0);
  write("a.o", text(5));
  expect((await run("check a.o")).stderr).toMatch(new RegExp(`no more than 4 in this MUD.*driverLimits.${name}`));
  expect(openMudlib(directory).check("a.o").warnings).toMatchObject([{ code: "driver-mismatch" }]);
});

test.each([
  ["set", "a.o", "bag", list(5)],
  ["add", "a.o", "bag", "7"],
])("%s warns once of passing the limit", async (...line) => {
  const { run, read } = mudlib({ driverLimits: { arraySize: 4 } }, fluffos(list(4)));
  expect((await run(line)).stderr.match(/no more than 4 /g)).toHaveLength(1);
  expect(read("a.o")).toBe(fluffos(list(5)));
});

test("edit and migrate go by the limit", async () => {
  const settings = { driverLimits: { arraySize: 4 }, programs: { "a.o": "hero.c" } };
  const made = mudlib(settings, `${fluffos(list(4))}gone 1\n`);
  made.write("hero.c", "int *bag;");
  expect((await editing(made, "s/7/7, 8/", "a.o")).stderr).toMatch(/no more than 4 /);
  expect((await made.run("migrate a.o --write")).stderr).toMatch(/no more than 4 /);
});

test("a write is silent under a raised limit, and names the setting under the default", async () => {
  const text = `#3:2\nbag ${list(16000)}\n`;
  const raised = mudlib({ dialect: "fluffos", driverLimits: { arraySize: 16000 } }, text);
  expect((await raised.run("convert a.o --to fluffos")).stderr).not.toMatch(/no more than/);
  const { run } = mudlib({}, text);
  for (const line of ["convert a.o --to fluffos", "check a.o"])
    expect((await run(line)).stderr).toMatch(/by default; .*driverLimits.arraySize in lpcsave.json/);
});

test("the limits say nothing of another driver", async () => {
  const { run } = mudlib({ dialect: "fluffos", driverLimits: { arraySize: 9000 } }, fluffos(list(6000)));
  expect((await run("convert a.o --to ldmud")).stderr).toMatch(/no more than 5000 by default/);
});

test.each([
  [100, /driverLimits must be an object such as/],
  [{ array: 1 }, /has no "array"; it takes arraySize and mappingSize/],
  ...["9", 0, -1, 1.5, null].map((arraySize) => [{ arraySize }, /driverLimits.arraySize must be a whole number/]),
])("driverLimits %j is refused", async (driverLimits, message) => {
  const { status, stderr } = await mudlib({ driverLimits }, fluffos("1")).run("check a.o");
  expect(status).not.toBe(0);
  expect(stderr).toMatch(message);
});
