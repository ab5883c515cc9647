// What the command says of slips made by hand, and of classes in untyped places.
import { expect, test } from "vitest";
import { editing, setUp } from "../support/command.ts";

const file = (line) => setUp({ "a.o": `#3:2\n${line}\n` });
const PETS = '#/p.c\npets (["cat":(/"Tom",0,3,/),])\n';
const pets = (more = "") =>
  setUp({
    "p.c": `class pet { string name; float weight; int age; }\n${more}\nmapping pets;\n`,
    "lpcsave.json": '{ "dialect": "fluffos", "programs": { "*.o": "p.c" } }',
    "a.o": PETS,
  });

test("each change in a long string is shown", async () => {
  const filler = Array.from({ length: 90 }, (_, n) => `word${n}`).join(" ");
  const { stderr } = await editing(file(`mail "${filler} red ${filler} red ${filler}"`), "s/red/blue/g", "a.o");
  expect(stderr).toMatch(/~ mail: \.\.\.".* red .*"\.\.\.".* red .* -> .* blue .* blue /);
  expect(stderr).not.toContain("word40");
});

test("any deleted closing line is reported where it was", async () => {
  const exits = Array.from({ length: 14 }, (_, n) => `"direction_${n}":${n},`).join("");
  const rooms = Array.from({ length: 3 }, (_, n) => `(["exits":([${exits}]),"id":${n},]),`).join("");
  const at = file(`map (["rooms":({${rooms}}),"size":3,])`);
  const lines = (await at.run("show a.o")).stdout.split("\n");
  for (const index of lines.keys()) {
    if (!/^ *[\]}]\)/.test(lines[index])) continue;
    at.write("b.o", lines.toSpliced(index, 1).join("\n"));
    const { stderr } = await at.run("check b.o");
    expect(Math.abs(Number(/b\.o:(\d+)/.exec(stderr)?.[1]) - index - 1), stderr).toBeLessThan(2);
  }
});

test.each([
  ["m[hp]", "2", /\["hp"\], or \.hp.*shell/],
  ["m.hp", "Lord of Ash", /"Lord of Ash".*shell/],
  ["m.hp", "/obj/axe", /shell.*'"\/obj\/axe"'/],
])("the shell took the quotes of %s %s", async (path, value, message) => {
  expect((await file('m (["hp":1,])').run(["set", "a.o", path, value])).stderr).toMatch(message);
});

test.each([
  ['m ({ "x"，"y" })', /plain comma/],
  ['m ([ "x"：1 ])', /plain colon/],
  ["m ([ 1: 2; 3; 4, 5: 6, 7; 8 ])", /write ; for each comma/],
])("%s", async (line, message) => {
  expect((await setUp({ "a.o": `#3:2 readable\n${line}\n` }).run("check a.o")).stderr).toMatch(message);
});

test("what the writer refuses has its line", async () => {
  const at = setUp({ "a.o": '#/p.c\nhp 1\nmotto "old"\n' });
  expect((await editing(at, String.raw`s/old/\\033[0m/`, "a.o")).stderr).toMatch(/:3:\d+: .*ESC/);
  expect((await editing(at, "s/old/😀/", "a.o --encoding big5")).stderr).toMatch(/:3:8: .*no character/);
});

test("a class in a mapping has the names of the one class that fits", async () => {
  const at = pets("class other { int a; int b; int c; }");
  expect((await at.run("show a.o")).stdout).toContain('name: "Tom"');
  expect((await at.run("get a.o pets.cat")).stdout).toContain("age: 3");
  expect((await at.run("get a.o pets.cat.age")).stdout).toBe("3\n");
  expect((await at.run("convert a.o --to readable")).stdout).not.toContain("age");
  expect((await editing(at, "s/age:/aeg:/", "a.o")).stderr).toContain("did you mean age?");
});

test("guessed names do not change what is written", async () => {
  const at = pets();
  await editing(at, 's/"cat"/"dog"/', "a.o");
  expect(at.read("a.o")).toBe(PETS.replace("cat", "dog"));
  await editing(at, "s/weight: 0/weight: 5/", "a.o");
  expect(at.read("a.o")).toContain('(/"Tom",5,3,/)');
  expect((await at.run("set a.o pets.dog.weight 2")).stderr).toContain('~ pets["dog"].weight: 5 -> 2');
  expect(at.read("a.o")).toContain('(/"Tom",2,3,/)');
});

test("a class that two declarations fit has no names", async () => {
  const at = pets("class twin { string a; int b; int c; }");
  expect((await at.run("get a.o pets.cat.age")).stderr).toMatch(/no one declaration fits it; give a position/);
});
