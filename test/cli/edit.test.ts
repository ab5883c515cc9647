import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CURRENT, ILL_TYPED, setUp } from "../support/command.ts";
import { latin1 } from "../support/savefiles.ts";

/** The editor runs one shell command each time that it is opened, with the file as $1. */
async function edit(commands, { files, input = "", name = "aria.o", flags = [] } = {}) {
  const cases = commands.map((command, index) => `${index + 1}) ${command};;`).join("\n");
  const folder = setUp({
    ...files,
    "tmp/.keep": "",
    "my editor": `echo >> calls\ncase $(($(wc -l < calls))) in\n${cases}\nesac\n`,
  });
  const env = { EDITOR: 'sh "my editor"', TMPDIR: folder.at("tmp") };
  const result = await folder.run(["edit", name, ...flags], { input, env });
  const again = (flag, input = "") => folder.run(["edit", name].concat(flag ?? []), { input, env });
  const kept = /text is kept in (.*)/.exec(result.stderr)?.[1];
  return { ...folder, ...result, again, kept: kept && fs.readFileSync(kept, "utf8") };
}
const replace = (before, after) => `sed 's/${before}/${after}/' "$1" > edited && cat edited > "$1"`;

test("replaces the file in its own form, and keeps a backup", async () => {
  const name = "it's $(a) name.o";
  const old = latin1('#1:0\nname "\xf6"\nlevel 3\n');
  const { status, read, list } = await edit([replace("level 3", "level 4")], { name, files: { [name]: old } });
  expect([status, read(name, null), read(`${name}.bak`, null)]).toEqual([
    0,
    latin1('#1:0\nname "\xf6"\nlevel 4\n'),
    old,
  ]);
  expect(list().filter((file) => file.startsWith("tmp/"))).toEqual(["tmp/.keep"]);
});

test("offers to reopen after a mistake", async () => {
  const { status, stderr, read } = await edit([replace("9)", '"ten")'), replace('"ten"', "10")], {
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
])("keeps the text when %s", async (_, commands, typed, onDisk) => {
  const { status, kept, read } = await edit(commands);
  expect([status, kept, read("aria.o")]).toEqual([1, expect.stringContaining(typed), onDisk]);
});

test.each(["true", replace("level 3", "level   0x3")])("does not write when nothing changed: %s", async (command) => {
  const { status, list } = await edit([command]);
  expect([status, list().includes("aria.o.bak")]).toEqual([0, false]);
});

test("says so when comments cannot be kept, and keeps them in a readable file", async () => {
  const comment = replace("level 3", "level 4 \\/\\/ earned");
  expect(await edit([comment])).toMatchObject({
    stderr: expect.stringMatching(/comments/),
    kept: expect.stringContaining("earned"),
  });
  expect((await edit([comment], { files: { "aria.o": "#3:2 readable\nlevel 3\n" } })).read("aria.o")).toBe(
    "#3:2 readable\nlevel 4 // earned\n",
  );
});

test("opens a broken file as it is, to be mended", async () => {
  expect(
    (await edit([replace("three", "3")], { files: { "aria.o": CURRENT.replace("level 3", "level three") } })).read(
      "aria.o",
    ),
  ).toBe(CURRENT);
});

const MUD_SAVES = 'sed "s/level 3/level 4/" aria.o > saved && cat saved > aria.o';

test.each([
  [replace("weight: 9", "wieght: 9"), /:5:\d+: warning: .*wieght; did you mean weight/],
  [replace("(<item>", "(<itme>"), /warning: .*itme; did you mean item/],
])("with no program, %s gets a warning", async (command, warning) => {
  expect(await edit([command])).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
  expect((await edit([command], { flags: ["--strict"] })).read("aria.o")).toBe(CURRENT);
});

test.each([
  [replace("^level", "levle"), /:4:1: warning: .*levle; did you mean level/],
  ['echo "level 5" >> "$1"', /warning: level is also given at line 4/],
])("with no program, %s is only saved once its loss is accepted", async (command, warning) => {
  const [refused, accepted] = [await edit([command]), await edit([command], { flags: ["--accept-loss"] })];
  expect([refused.status, refused.read("aria.o")]).toEqual([1, CURRENT]);
  expect(refused.stderr).toMatch(/--accept-loss.*Your text is kept in/s);
  expect(accepted).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
});

test("says what changed", async () => {
  expect((await edit([replace("axe", "saw")])).stderr).toBe(
    '~ bag[0].name: "axe" -> "saw"\naria.o: saved; the old file is aria.o.bak\n',
  );
});

test("keeps the text, in private, for an editor that returns at once", async () => {
  const { stderr, again, read } = await edit(["true"]);
  const [, text] = /--wait.*kept in ([^\n]*aria\.o\.lpcsave)\n/s.exec(stderr);
  expect([fs.statSync(text).mode & 0o77, fs.statSync(path.dirname(text)).mode & 0o77]).toEqual([0, 0]);
  fs.writeFileSync(text, fs.readFileSync(text, "utf8").replace("axe", "saw"));
  expect([(await again("--resume")).status, read("aria.o")]).toEqual([0, CURRENT.replace("axe", "saw")]);
  expect(await again("--resume")).toMatchObject({ status: 1, stderr: expect.stringMatching(/no edit .* is kept/) });
});

test("fails if it leaves a file broken", async () => {
  expect((await edit(["true"], { files: { "aria.o": "#3:2\na ({\n" } })).status).toBe(1);
  expect((await edit(["true"], { files: { "aria.o": ILL_TYPED }, flags: ["--program", "player.c"] })).status).toBe(1);
});

test("--resume applies the edit to what the MUD saved meanwhile, and no new edit overwrites it", async () => {
  const { stderr, again, read, list } = await edit([`${MUD_SAVES}; ${replace("axe", "saw")}`, replace("9)", "8)")]);
  expect(stderr).toMatch(/lpcsave edit aria.o --resume/);
  expect((await again()).stderr).toMatch(/earlier edit/);
  expect((await again("--resume")).status).toBe(0);
  expect(read("aria.o")).toBe(CURRENT.replace("level 3", "level 4").replace('"axe",9', '"saw",8'));
  expect(list().filter((file) => file.startsWith("tmp/"))).toEqual(["tmp/.keep"]);
});

test("--resume lists what both changed, and keeps the text", async () => {
  const { again, read } = await edit([`${MUD_SAVES}; ${replace("level 3", "level 5")}`]);
  for (const { status, stderr } of [await again("--resume"), await again("--resume")])
    expect([status, stderr]).toEqual([1, expect.stringMatching(/\n {2}level\n.*kept in/s)]);
  expect(read("aria.o")).toContain("level 4");
});

test("--resume remembers the program, and has a broken text mended first", async () => {
  const commands = [`${MUD_SAVES}; ${replace("9)", "ten)")}`, replace("ten", '"ten"'), "true", replace('"ten"', "10")];
  const { again, read } = await edit(commands, { flags: ["--program", "player.c"] });
  expect((await again("--resume", "y\ny\n")).stderr).toMatch(/bare word.*declared int/s);
  expect(read("aria.o")).toBe(CURRENT.replace("level 3", "level 4").replace("9,", "10,"));
});

test("--resume takes nothing from a directory that others can write to", async () => {
  const { stderr, again } = await edit([`${replace("axe", "saw")}; exit 1`]);
  fs.chmodSync(path.dirname(/kept in (.*)/.exec(stderr)[1]), 0o777);
  expect((await again("--resume")).stderr).toMatch(/no edit/);
});

test.each([MUD_SAVES, "true"])("--resume after %s spares what a killed editor left", async (meanwhile) => {
  const { again, read } = await edit([`${meanwhile}; echo typed > "$1.save"; exit 1`, replace("axe", "saw")]);
  const [, left] = /The editor left .*(tmp\/.*\.save),/.exec((await again("--resume")).stderr);
  expect([read(left), read("aria.o")]).toEqual(["typed\n", expect.stringContaining("saw")]);
});

test("an editor's backup of the text is not kept", async () => {
  const { list } = await edit([`cp "$1" "$1~"; ${replace("axe", "saw")}`]);
  expect(list().filter((file) => file.startsWith("tmp/"))).toEqual(["tmp/.keep"]);
});

test("--resume warns of what it cannot carry over, and keeps that text", async () => {
  const { again } = await edit([`${MUD_SAVES}; echo '<4> = ({ "a long story" })' >> "$1"; exit 1`]);
  expect((await again(["--resume", "--strict"])).stderr).toMatch(/error: nothing uses <4>/);
  const [, text] = /warning: nothing uses <4>.*?kept in ([^\n]*)/s.exec((await again("--resume")).stderr);
  expect(fs.readFileSync(text, "utf8")).toContain("a long story");
});

test("--resume remembers the backup directory", async () => {
  const { again, list } = await edit([`${replace("axe", "saw")}; exit 1`], { flags: ["--backup-dir", "old"] });
  expect((await again("--resume")).status).toBe(0);
  expect(list().filter((file) => file.endsWith(".bak"))).toEqual([expect.stringMatching(/^old\//)]);
});
