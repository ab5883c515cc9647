import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { editing, setUp } from "../support/command.ts";

const PET = '#3:2\npet "#3:2\\nname \\"Rex\\"\\nlegs 4\\n"\nn 1\n';
const POINTS = {
  "p.c": "class pt { int x; float y; }\nmapping m; int n;\n",
  "a.o": '#/p.c\nm (["a":(/1,2,/),])\nn 1\n',
};

/** Leaves an edit kept, and then lets `rewrite` change each file that was kept with it. */
async function keep(folder, script, line, rewrite = (text) => text) {
  expect((await editing(folder, `${script};s/^n 1/n 1 slip/`, line)).status).toBe(1);
  const kept = path.join(
    folder.directory,
    fs.readdirSync(folder.directory).find((name) => name.startsWith("lpcsave-edit-")),
  );
  for (const name of fs.readdirSync(kept)) {
    const file = path.join(kept, name);
    fs.writeFileSync(file, rewrite(fs.readFileSync(file, "utf8").replace(" slip", "")));
  }
}

test("edit reports what changed inside a saved string", async () => {
  expect((await editing(setUp({ "a.o": PET }), "s/legs: 4/legs: 3/", "a.o")).stderr).toContain("~ pet.legs: 4 -> 3\n");
});

test.each([
  ["Rex", "Max", 0, "~ pet.legs: 4 -> 3\n"],
  ["legs 4", "legs 5", 1, "  pet.legs\n"],
])("--resume merges inside a saved string, where the game changed %s", async (before, after, status, said) => {
  const folder = setUp({ "a.o": PET });
  await keep(folder, "s/legs: 4/legs: 3/", "a.o");
  folder.write("a.o", PET.replace(before, after));
  expect(await editing(folder, "", "a.o --resume")).toMatchObject({ status, stderr: expect.stringContaining(said) });
  expect(folder.read("a.o")).toBe(PET.replace(before, after).replace("legs 4", "legs 3"));
});

test("--resume takes an edit whose classes had no guessed names", async () => {
  const folder = setUp(POINTS);
  const unnamed = (text) => text.replace(/\(<pt> x: (\d), y: 2\)/, "(/ $1, 2 /)");
  await keep(folder, "s/x: 1/x: 8/", "a.o --program p.c", unnamed);
  expect((await editing(folder, "", "a.o --resume")).status).toBe(0);
  expect(folder.read("a.o")).toBe(POINTS["a.o"].replace("/1,", "/8,"));
});

test.each([
  ["s/^n 1/n 2/", "n 1", "n 2"],
  ['s/x: 1/x: "s"/', "/1,", '/"s",'],
  ["s/y: 2/y: 3/", "2,/", "3,/"],
])("a guessed class gives edit its names, and not its types: %s", async (script, before, after) => {
  const folder = setUp(POINTS);
  expect((await editing(folder, script, "a.o --program p.c --strict")).status).toBe(0);
  expect(folder.read("a.o")).toBe(POINTS["a.o"].replace(before, after));
});

test("--paths numbers the namesakes in a saved string as get does", async () => {
  const { run } = setUp({ "a.o": '#3:2\np "#3:2\\nid 5\\nid 6\\n"\n' });
  expect((await run("show a.o --paths --unfold")).stdout).toBe('p."id#1": 5\np."id#2": 6\n');
  expect((await run(["get", "a.o", 'p."id#2"'])).stdout).toBe("6\n");
});

test("a class that is guessed in one place is still checked where it is declared", async () => {
  const folder = setUp({
    "p.c": "class pt { int x; float y; }\nmapping m; class pt home;\n",
    "a.o": '#/p.c\nm (["a":(/1,2,/),])\nhome (/5,1.500000,/)\n',
  });
  const { status, stderr } = await editing(folder, 's/x: 5/x: "s"/', "a.o --program p.c");
  expect([status, stderr]).toEqual([1, expect.stringContaining('home.x holds the string "s"')]);
});
