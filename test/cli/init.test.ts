import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readProject } from "../../src/node/mudlib/project.ts";
import { lpcsave } from "../support/in-process.ts";
import { scratch } from "../support/scratch.ts";

const saved = (...lines) => `#3:2\n${lines.join("\n")}\n`;
const latin1 = (text) => Buffer.from(text, "latin1");
const PLAYER = 'string name; int gold, level; void save_me() { save_object("/save/" + name); }';
const ARIA = saved('name "Aria"', "gold 5", "level 1");

/** The files lie in `mud`, where `init` runs, and the root is expected in `root` below it. */
async function init(files, { root = ".", flags = [], prepare = (_folder) => {} } = {}) {
  const folder = scratch(Object.fromEntries(Object.entries(files).map(([name, body]) => [`mud/${name}`, body])));
  prepare(folder);
  const before = folder.list();
  const result = await lpcsave(["init", "--json", ...flags], { cwd: folder.at("mud") });
  expect(result).toMatchObject({ status: 0, stderr: "" });
  const project = readProject(folder.at(`mud/${root}`));
  return {
    ...folder,
    settings: project.settings,
    programFor: project.programFor,
    report: JSON.parse(result.stdout),
    created: folder.list().filter((name) => !before.includes(name)),
    check: async () => JSON.parse((await lpcsave(["check", "--json"], { cwd: project.root })).stdout),
  };
}

test("finds each file's program, also for files saved later, and creates only the project file", async () => {
  const { write, check, created, settings } = await init({
    "obj/player.c": "struct item { string name; int weight; }; string name; int gold; struct item *bag;",
    "obj/board.c": "string title; mixed *notes;",
    "save/aria.o": saved('name "Aria"', "gold 5", 'bag ({(<"item obj/player.c #2 name,weight","lamp",1,>),})'),
    "save/bob.o": saved('name "Bob"', "gold 70", "old 1"),
    "boards/town.o": saved('title "Town"', "notes ({})"),
  });
  expect(created).toEqual(["mud/lpcsave.json"]);
  expect(settings).toEqual({
    dialect: "ldmud",
    backupDir: "../mud-backups",
    programs: { "boards/*": "obj/board.c", "save/*": "obj/player.c" },
  });
  write("mud/save/cy.o", saved('gold "wrong"'));
  write("mud/boards/inn.o", saved('notes "wrong"'));
  expect((await check()).failed).toBe(2);
});

test("takes the program that saves there, and not one that only reads, an old copy or a twin", async () => {
  const { settings, report } = await init({
    "obj/player.c": PLAYER,
    "obj/player_old.c": PLAYER.replace("level", "level, hunger"),
    "a/finger.c": 'string name; int gold, level; void look() { restore_object("/save/" + name); }',
    "a/statue.c": "string name; int gold, level;",
    "secure/login.c": 'void enter() { clone_object("/obj/player"); }',
    "save/a/aria.o": ARIA,
    "save/a/al.o": ARIA,
    "save/a/ancient.o": `${ARIA}hunger 1\n`,
  });
  expect(settings.programs).toEqual({ "save/**": "obj/player.c" });
  expect(report.groups).toMatchObject([{ files: 3, confidence: "certain", withUndeclared: 1 }]);
});

test("an heir with more variables keeps its files among those of its base", async () => {
  const { programFor } = await init({
    "obj/player.c": `int a, b, c, d, e, f, g; ${PLAYER}`,
    "obj/wizard.c": 'inherit "/obj/player";\nstring cwd;',
    ...Object.fromEntries(
      ["aria", "bob", "cy", "god"].map((name) => [
        `save/${name}.o`,
        `${ARIA}a 1\nb 1\nc 1\nd 1\ne 1\nf 1\ng 1\n${name === "god" ? 'cwd "/"\n' : ""}`,
      ]),
    ),
  });
  expect(["god", "aria", "new"].map((name) => programFor(`save/${name}.o`))).toEqual([
    "obj/wizard.c",
    "obj/player.c",
    "obj/player.c",
  ]);
});

test("what a file shares with a base does not give it to a stranger", async () => {
  const { report } = await init({
    "std/thing.c": "int a, b, c, d, e, f, g, h, i;",
    "obj/chest.c": 'inherit "/std/thing";\nvoid keep() { save_object("/chests/one"); }',
    "data/lost.o": saved(..."abcdefghi".split("").map((name) => `${name} 1`), "treasure 9"),
  });
  expect(report).toMatchObject({ placed: 0, unplaced: [{ files: ["data/lost.o"] }] });
});

test("a directory with several owners, odd names, gzip, damage and a compiler's output", async () => {
  const odd = ["b[1]", "{a,b}", "!x (2)", "a*", "q?+@(z)|$^", 'back\\sl"ash'];
  const { programFor, check, settings } = await init({
    "obj/player.c": PLAYER,
    "obj/board.c": "string title; mixed *notes;",
    ...Object.fromEntries(Array.from({ length: 9 }, (_, index) => [`s[a]ve (1)/p${index}.o`, ARIA])),
    ...Object.fromEntries(odd.map((name) => [`s[a]ve (1)/${name}.o`, saved('title "T"', "notes ({})")])),
    "s[a]ve (1)/stray.o": saved("nobody 1"),
    "s[a]ve (1)/cut.o": ARIA.slice(0, -3).concat("l ({"),
    "packed/z.o.gz": gzipSync(ARIA),
    "packed/bad.o.gz": latin1("\x1f\x8bjunk"),
    "src/room.o": '#define OWNER "aria"\ninherit "/std/room";\n',
    "src/main.o": latin1("\x7fELF\x02\x01\0\0"),
  });
  for (const name of odd) expect(programFor(`s[a]ve (1)/${name}.o`), name).toBe("obj/board.c");
  for (const name of ["later", "b1", "a", "ab", "cut"]) expect(programFor(`s[a]ve (1)/${name}.o`)).toBe("obj/player.c");
  expect([programFor("s[a]ve (1)/stray.o"), programFor("packed/z.o.gz")]).toEqual([undefined, "obj/player.c"]);
  expect(settings.ignore).toEqual(["src/*.o"]);
  expect(await check()).toMatchObject({ files: 19, failed: 2 });
});

test("a daemon's own file says nothing of the next one in its directory", async () => {
  const { settings } = await init({
    "sys/paths.h": '#define DATA "/data/"',
    "daemon/bank.c": '#include <paths.h>\nmapping all;\nvoid f() { save_object(DATA + "accounts"); }',
    "daemon/news.c": '#include <paths.h>\nmapping all;\nvoid f() { save_object(DATA "articles"); }',
    "data/accounts.o": saved("all ([])"),
    "data/articles.o": saved("all ([])"),
  });
  expect(settings.programs).toEqual({ "data/accounts.o": "daemon/bank.c", "data/articles.o": "daemon/news.c" });
});

test("a daemon that works out its file's name is known by its own", async () => {
  const { settings } = await init({
    "std/daemon.c": "void save_me() { save_object(file_for(this_object())); }",
    "daemon/skill_d.c": 'inherit "/std/daemon";\nmapping skills;\nvoid f() { save_me(); }',
    "obj/trainer.c": "mapping skills;",
    "data/skill.o": saved("skills ([])"),
  });
  expect(settings.programs).toEqual({ "data/skill.o": "daemon/skill_d.c" });
});

test("takes the heir that joins a body with modules, though it declares nothing itself", async () => {
  const { settings } = await init({
    "include/lib.h": '#define BODY "/std/body"\n#define M_AGE "/std/age"\n',
    "std/body.c": `int a, b, c, d, e, f, g; ${PLAYER}`,
    "std/age.c": "int days;",
    "std/human.c": "#include <lib.h>\ninherit BODY;\ninherit M_AGE;",
    "save/aria.o": `${ARIA}a 1\nb 1\nc 1\nd 1\ne 1\nf 1\ng 1\ndays 3\n`,
  });
  expect(settings.programs).toEqual({ "save/*": "std/human.c" });
});

test("takes the heir that is cloned, where files leave out the variables that are zero", async () => {
  const { settings } = await init(
    {
      "sys/lib.h": '#define USER "/obj/user"\n',
      "sys/login.c": '#include "lib.h"\nvoid enter() { clone_object(USER); }',
      "std/body.c": PLAYER,
      "obj/user.c": 'inherit "/std/body";\nint kills;',
      "save/aria.o": 'name "Aria"\ngold 5\nlevel 1\n',
    },
    { flags: ["--dialect", "dgd"] },
  );
  expect(settings.programs).toEqual({ "save/*": "obj/user.c" });
});

test("takes the heir that names the file, and no heir that has nothing to do with it", async () => {
  const { programFor } = await init({
    "obj/board.c": "string title, text; int count; nosave string file; void keep() { save_object(file); }",
    "w/ann/gate.c": 'inherit "/obj/board";\nvoid create() { file = "/w/bob/news"; }',
    "w/ann/plank.c": 'inherit "/obj/board";\nvoid reset() { restore_object(file); }',
    "w/ann/hall.c": 'void f() { clone_object("/w/ann/plank"); clone_object("/obj/board"); }',
    "w/bob/news.o": saved('title "T"', 'text ""', "count 1"),
    "w/bob/wars.o": saved('title "T"', 'text ""', "count 1"),
    "w/bob/jokes.o": saved('title "T"', 'text ""', "count 1"),
    "w/cy/notes.o": saved('title "T"', 'text ""', "count 1"),
  });
  expect(programFor("w/bob/news.o")).toBe("w/ann/gate.c");
  for (const file of ["w/cy/notes.o", "w/bob/later.o"]) expect(programFor(file)).toBe("obj/board.c");
});

test("places a file that is older than the nosave on most of its variables", async () => {
  const { report } = await init({
    "room/room.c": "nosave string short_desc, long_desc; nosave mixed *exits;",
    "room/bank.c": 'inherit "/room/room";\nmapping accounts; void keep() { save_object("/room/vault"); }',
    "room/vault.o": saved('short_desc ""', 'long_desc ""', "exits ({})", "accounts ([])"),
  });
  expect(report.groups).toMatchObject([{ program: "room/bank.c", confidence: "unsure" }]);
});

test("covers the letters that have no directory yet, also beside source", async () => {
  const { settings, programFor } = await init({
    "save/player.c": PLAYER,
    "obj/board.c": "string title; mixed *notes;",
    "save/a/aria.o": ARIA,
    "save/b/bob.o": ARIA,
    "save/x/town.o": saved('title "Town"', "notes ({})"),
  });
  expect(settings.programs).toEqual({ "save/x/*": "obj/board.c", "save/?/*": "save/player.c" });
  expect(programFor("save/z/zed.o")).toBe("save/player.c");
});

test("tells once of a header whose absence stops several programs", async () => {
  const { report } = await init({
    "all.h": "#include <gone.h>",
    "pet.c": '#include "all.h"\nint fur, paws;',
    "wand.c": '#include "all.h"\nint uses, power;',
    "rex.o": saved("fur 1", "paws 4"),
    "oak.o": saved("uses 1", "power 4"),
  });
  expect(report.unplaced).toEqual([{ reason: expect.stringMatching(/all\.h:1.*gone\.h/), files: ["oak.o", "rex.o"] }]);
});

const FLUFFOS = {
  "adm/master.c": "",
  "inc/all.h": '#define BASE "/std/base"',
  "std/base.c": "string name;",
  "std/user.c": "inherit BASE;\nint gold;",
  "data/a.o": latin1('#/std/user.c\nname "\xd6\xd0\xce\xc4\xc3\xfb\xd7\xd6"\n'),
  "data/gone.o": "#/std/gone.c\nother 1\n",
};
const CONFIG =
  "mudlib directory : /home/x/lib\r\nmaster file : /adm/master\r\ninclude directories : /inc:/none\r\nglobal include file : <all.h>\r\n";
const under = (directory, files) => Object.entries(files).map(([name, body]) => [`${directory}/${name}`, body]);

test.each([
  ["in the root", { ...FLUFFOS, "config.ini": CONFIG }, "."],
  ["above the root", { ...FLUFFOS, "../bin/mudos.cfg": CONFIG }, "."],
  ["in a repository", { ...Object.fromEntries(under("lib", FLUFFOS)), "etc/config.mud": CONFIG }, "lib"],
])("FluffOS with its configuration %s", async (_where, files, root) => {
  const { settings, check } = await init(files, { root });
  expect(settings).toMatchObject({
    dialect: "fluffos",
    encoding: "gbk",
    includeDirs: ["inc"],
    autoInclude: "inc/all.h",
  });
  expect(settings.programs).toEqual({ "data/gone.o": null, "**": "from-header" });
  expect(await check()).toMatchObject({ files: 2, failed: 0 });
});

test("another mudlib's configuration is passed over, and a global include is found by trial", async () => {
  const { "inc/all.h": header, ...rest } = FLUFFOS;
  const files = { ...rest, "include/globals.h": header, "std/a.c": "#include <globals.h>" };
  const { settings, report } = await init({ ...files, "../config.other": CONFIG.replace("adm", "secure") });
  expect([settings.autoInclude, report.setupFrom]).toEqual(["include/globals.h", undefined]);
});

test("LDMud's master tells the includes, below a repository's top", async () => {
  const master = `void inaugurate_master() {
    // set_driver_hook(H_INCLUDE_DIRS, ({ "/old/" }));
    set_driver_hook(H_INCLUDE_DIRS, ({ "/room/", "/sys/" }));
    set_driver_hook(H_AUTO_INCLUDE, "#include <first.h>\\n");
  }`;
  const files = {
    "secure/master.c": master,
    "old/first.h": "",
    "room/r.h": "",
    "sys/first.h": "#define NUMBER int",
    "std/living.c": "NUMBER hp;",
    "obj/player.c": `inherit "std/living";\n${PLAYER}`,
    "save/aria.o": `${ARIA}hp 1\n`,
  };
  expect((await init(Object.fromEntries(under("lib", files)), { root: "lib" })).settings).toMatchObject({
    includeDirs: ["room", "sys"],
    autoInclude: "sys/first.h",
    programs: { "save/*": "obj/player.c" },
  });
});

test("DGD's configuration names the auto object", async () => {
  const config = `directory = "/x"; /* base */\ninclude_file = "/include/std.h";\ninclude_dirs = ({ "/include", "~/include" });
    auto_object = "/kernel/auto";\ndriver_object = "/kernel/driver";`;
  const { settings, check } = await init({
    "mud.dgd": config,
    "include/std.h": "",
    "kernel/auto.c": "int created;",
    "kernel/driver.c": "",
    "obj/user.c": PLAYER,
    "save/aria.o": 'created 1\nname "Aria"\n',
  });
  expect(settings).toMatchObject({
    dialect: "dgd",
    autoInherit: "kernel/auto.c",
    programs: { "save/*": "obj/user.c" },
  });
  expect(await check()).toMatchObject({ failed: 0, warned: 0 });
});

test("proposes an alias, and names a program that does not load", async () => {
  const { settings, report } = await init({
    "players/bob/base.c": "int charge;",
    "obj/wand.c": 'inherit "~bob/base";\nint uses, power;',
    "obj/pet.c": "#include <gone.h>\nint fur, paws;",
    "wands/one.o": saved("charge 1", "uses 2", "power 3"),
    "pets/rex.o": saved("fur 1", "paws 4"),
  });
  expect(settings).toMatchObject({ aliases: { "~": "/players/" }, programs: { "wands/*": "obj/wand.c" } });
  expect(report.unplaced[0].reason).toMatch(/obj\/pet\.c.*gone\.h/);
});

test.each([
  [1, undefined],
  [3, false],
])("%i files of the wrong type leave typeCheck %s", async (count, typeCheck) => {
  const files = Array.from({ length: 5 }, (_, at) => [`save/${at}.o`, at < count ? ARIA.replace("5", '"5"') : ARIA]);
  expect((await init({ "p.c": PLAYER, ...Object.fromEntries(files) })).settings.typeCheck).toBe(typeCheck);
});

test.skipIf(process.platform !== "linux")("paths that are not UTF-8", async () => {
  const prepare = ({ at }) => {
    fs.mkdirSync(latin1(at("mud/\xd5\xc5")));
    fs.writeFileSync(latin1(at("mud/\xd5\xc5/p\xe9.c")), PLAYER);
    fs.writeFileSync(latin1(at("mud/\xd5\xc5/a.o")), ARIA.replace("5", '"5"'));
  };
  const { report, check } = await init({ README: "" }, { prepare });
  expect([report.placed, (await check()).failed]).toEqual([1, 1]);
});

test("follows a link that leads out of the tree, and none that leads round in it", async () => {
  const prepare = ({ at }) => {
    for (const [name, target] of Object.entries({ save: "../elsewhere", loop: ".", up: "..", dead: "gone" }))
      fs.symlinkSync(target, at(`mud/${name}`));
  };
  const folder = scratch({ "mud/p.c": PLAYER, "elsewhere/aria.o": ARIA });
  prepare(folder);
  const { stdout } = await lpcsave(["init", "mud", "--json"], { cwd: folder.directory });
  expect(JSON.parse(stdout)).toMatchObject({ savefiles: 1, settings: { programs: { "save/*": "p.c" } } });
});

test("finds that the driver lacked an efun, and takes no encoding from one stray file", async () => {
  const { settings } = await init({
    "user.c": "int gold;\nvoid f() {\n#if efun_defined(add_action)\n{\n#endif\n}\n",
    "muds.o": latin1('#/user.c\nname "\xd6\xd0\xce\xc4\xc3\xfb"\n'),
    ...Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`save/${at}.o`, "#/user.c\ngold 1\n"])),
  });
  expect([settings.efuns, settings.encoding]).toEqual([["-add_action"], undefined]);
});

test("a ported mudlib has its master's dialect, whatever files its former driver left", async () => {
  const { settings } = await init({
    "secure/master.c": 'void f() { set_driver_hook(H_RESET, "reset"); }',
    "p.c": PLAYER,
    "save/aria.o": ARIA,
    "old/a.o": "#/p.c\ngold 1\n",
    "old/b.o": "#/p.c\ngold 1\n",
  });
  expect(settings.dialect).toBe("ldmud");
});

test("with no savefiles, it still writes the settings, and flags win", async () => {
  const { settings } = await init({ "p.c": PLAYER }, { flags: ["--dialect", "fluffos", "-D", "X=2"] });
  expect(settings).toMatchObject({ dialect: "fluffos", defines: { X: "2" }, programs: { "**": "from-header" } });
});

test.skipIf(process.getuid?.() === 0)("backups go inside where the parent is not writable", async () => {
  const { settings, directory } = await init(
    { "p.c": PLAYER },
    { prepare: (made) => fs.chmodSync(made.directory, 0o555) },
  );
  fs.chmodSync(directory, 0o755);
  expect(settings.backupDir).toBe(".lpcsave-backups");
});

test.each([
  [{ "p.c": PLAYER, "lpcsave.json": "{ broken" }, ".", 1, /lpcsave\.json: error: .*already/],
  [{ "lib/p.c": 'inherit "/b";', "lib/b.c": "", "lib/lpcsave.json": "{}" }, ".", 1, /lib.lpcsave\.json: .*already/],
  [{ README: "" }, ".", 1, /no programs and no savefiles/],
  [{ README: "" }, "README", 2, /no directory/],
])("refuses, and writes nothing: %j", async (files, root, status, message) => {
  const { directory, list, read } = scratch(files);
  const before = list();
  expect(await lpcsave(["init", root], { cwd: directory })).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
  expect(list()).toEqual(before);
  for (const [name, body] of Object.entries(files)) expect(read(name)).toBe(body);
});
