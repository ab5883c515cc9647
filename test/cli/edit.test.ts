import fs from "node:fs";
import { expect, test } from "vitest";
import { CURRENT, setUp } from "../support/command.ts";
import { latin1 } from "../support/savefiles.ts";

/** The editor runs one shell command each time that it is opened, with the file as $1. */
function edit(commands, { files, input = "", name = "aria.o", flags = [] } = {}) {
  const cases = commands.map((command, index) => `${index + 1}) ${command};;`).join("\n");
  const folder = setUp({
    ...files,
    "tmp/.keep": "",
    "my editor": `echo >> calls\ncase $(($(wc -l < calls))) in\n${cases}\nesac\n`,
  });
  const result = folder.run(["edit", name, ...flags], {
    input,
    env: { EDITOR: 'sh "my editor"', TMPDIR: folder.at("tmp") },
  });
  const kept = /text is kept in (.*)/.exec(result.stderr)?.[1];
  return { ...folder, ...result, kept: kept && fs.readFileSync(kept, "utf8") };
}
const replace = (before, after) => `sed 's/${before}/${after}/' "$1" > edited && cat edited > "$1"`;

test("replaces the file in its own form, and keeps a backup", () => {
  const name = "it's $(a) name.o";
  const old = latin1('#1:0\nname "\xf6"\nlevel 3\n');
  const { status, read, list } = edit([replace("level 3", "level 4")], { name, files: { [name]: old } });
  expect([status, read(name, null), read(`${name}.bak`, null)]).toEqual([
    0,
    latin1('#1:0\nname "\xf6"\nlevel 4\n'),
    old,
  ]);
  expect(list().filter((file) => file.startsWith("tmp/"))).toEqual(["tmp/.keep"]);
});

test("offers to reopen after a mistake", () => {
  const { status, stderr, read } = edit([replace("9)", '"ten")'), replace('"ten"', "10")], {
    input: "y\n",
    flags: ["--program", "player.c"],
  });
  expect([status, read("aria.o")]).toEqual([0, CURRENT.replace("9,", "10,")]);
  expect(stderr).toMatch(/declared int.*Edit again at line 5\?/s);
});

test.each([
  ["the mistake stays", [replace("level 3", "level three")], "level three", CURRENT],
  ["the editor fails", [`${replace("level 3", "level 4")}; exit 1`], "level 4", CURRENT],
  ["the header is gone", [replace("^#3.*", "")], "level 3", CURRENT],
  [
    "the file changed meanwhile",
    [`${replace("level 3", "level 4")}; echo "gold 1" >> aria.o`],
    "level 4",
    `${CURRENT}gold 1\n`,
  ],
])("keeps the text when %s", (_, commands, typed, onDisk) => {
  const { status, kept, read } = edit(commands);
  expect([status, kept, read("aria.o")]).toEqual([1, expect.stringContaining(typed), onDisk]);
});

test.each(["true", replace("level 3", "level   0x3")])("does not write when nothing changed: %s", (command) => {
  const { status, list } = edit([command]);
  expect([status, list().includes("aria.o.bak")]).toEqual([0, false]);
});

test("says so when comments cannot be kept, and keeps them in a readable file", () => {
  const comment = replace("level 3", "level 4 \\/\\/ earned");
  expect(edit([comment])).toMatchObject({
    stderr: expect.stringMatching(/comments/),
    kept: expect.stringContaining("earned"),
  });
  expect(edit([comment], { files: { "aria.o": "#3:2 readable\nlevel 3\n" } }).read("aria.o")).toBe(
    "#3:2 readable\nlevel 4 // earned\n",
  );
});

test("opens a broken file as it is, to be mended", () => {
  expect(
    edit([replace("three", "3")], { files: { "aria.o": CURRENT.replace("level 3", "level three") } }).read("aria.o"),
  ).toBe(CURRENT);
});
