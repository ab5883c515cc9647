import { describe, expect, test } from "vitest";
import { getCodec } from "../../src/node/codecs.ts";
import { readProject } from "../../src/node/mudlib/project.ts";
import { lpcsave } from "../support/in-process.ts";
import { scratch } from "../support/scratch.ts";

const saved = (...lines) => `#3:2\n${lines.join("\n")}\n`;
const PLAYER = 'string name; int gold; void keep() { save_object("/save/" + name); }';
const BOARD = "string title; mixed *notes;";
const ARIA = saved('name "Aria"', "gold 5");
const TOWN = saved('title "Town"', "notes ({})");

function mudlib(files) {
  const folder = scratch(Object.fromEntries(Object.entries(files).map(([name, body]) => [`mud/${name}`, body])));
  const run = (...args) => lpcsave(args, { cwd: folder.at("mud") });
  const checked = async () => JSON.parse((await run("check", "--json")).stdout);
  return { ...folder, run, checked, project: () => readProject(folder.at("mud")) };
}

describe("the guess at the encoding", () => {
  test.each([
    ["latin1", "José"],
    ["latin1", "Du stehst in einem düsteren Wald. Größere Bären"],
    ["latin1", "Olet pimeässä metsässä. Polku vie pohjoiseen."],
    ["latin1", "Vous êtes près d'un château, en été."],
    ["windows-1252", "It’s a “fine” sword – really"],
    ["iso-8859-2", "Widzisz starą wieżę, która stoi na wzgórzu."],
    ["windows-1250", "Ścieżka prowadzi na północ, wśród gąszczu."],
    ["koi8-r", "Перед вами старая башня на высоком холме."],
    ["windows-1251", "Перед вами старая башня на высоком холме."],
    ["shift_jis", "あなたは暗い森の中に立っています。"],
    ["euc-jp", "あなたは暗い森の中に立っています。"],
    ["euc-kr", "언덕 위에 오래된 탑이 서 있습니다."],
    ["euc-kr", "홍길동 전사"],
    ["gbk", "张三 少林派弟子"],
    ["gbk", "山上有一座古老的塔，门前站着两个人。"],
    ["big5", "張三 少林派弟子"],
    ["big5", "山上有一座古老的塔，門前站著兩個人。"],
  ])("finds %s in %s, and shows the text", async (encoding, text) => {
    const { run, project } = mudlib({ "p.c": "string s;", "a.o": getCodec(encoding).encode(`#/p.c\ns "${text}"\n`) });
    const { stdout } = await run("init");
    expect(project().settings.encoding).toBe(encoding);
    expect(stdout).toContain(`The encoding is a guess. Read as ${encoding}, a.o has this text:\n  ${text}\n`);
  });

  test("goes by the source where the savefiles are ASCII", async () => {
    const room = getCodec("big5").encode('string s = "山上有一座古老的塔，門前站著兩個人。";');
    const { stdout } = await mudlib({ "room.c": room, "a.o": ARIA }).run("init", "--json");
    expect(JSON.parse(stdout).guessedEncoding).toMatchObject({ name: "big5", file: "room.c" });
  });

  test("is not made for UTF-8 with a damaged string, or against a flag", async () => {
    const damaged = Buffer.concat([
      Buffer.from('#/p.c\ns "山上有一座古老的塔"\nt "'),
      Buffer.from('\xe5"\n', "latin1"),
    ]);
    expect((await mudlib({ "a.o": damaged }).run("init")).stdout).not.toMatch(/encoding/);
    const flagged = mudlib({ "a.o": getCodec("gbk").encode('s "山上有一座古老的塔"\n') });
    expect((await flagged.run("init", "--encoding", "big5")).stdout).not.toMatch(/guess/);
  });
});

test("a board keeps the file that only its room names", async () => {
  const common = [..."abcdefghij"];
  const { run, project } = mudlib({
    "thing.c": `int ${common};`,
    "obj/board.c": 'inherit "/thing"; mixed *notes; nosave string file; void keep() { save_object(file); }',
    "std/room.c": 'inherit "/thing"; int light; void keep() { save_object(object_name()); }',
    "town/inn.c": 'inherit "/std/room";\nvoid reset() { clone_object("/obj/board")->use("/town/gossip"); }',
    "town/gossip.o": saved(...common.map((name) => `${name} 0`), 'notes ({"hi",})'),
  });
  await run("init");
  expect(project().programFor("town/gossip.o")).toBe("obj/board.c");
});

describe("other endings", () => {
  test.each([
    ["data/*.pwd", 1],
    ["**/*.{dat,pwd}", 2],
    ["data/{a.pwd,b.dat}", 2],
    ["data/*", 0],
    ["data/**", 0],
    ["data/*.*", 0],
    ["else/*.pwd", 0],
  ])("%s has %i files read", async (pattern, files) => {
    const { checked } = mudlib({
      "lpcsave.json": JSON.stringify({ programs: { [pattern]: null } }),
      "data/a.pwd": ARIA,
      "data/b.dat": ARIA,
      "data/README": "Hello",
    });
    expect((await checked()).files).toBe(files);
  });

  test("a run that read no file says so", async () => {
    const { run } = mudlib({ "data/a.pwd": ARIA });
    expect((await run("check", "data")).stdout).toMatch(/No savefile was found.*spells its ending/);
  });

  test("init finds them, and takes no tables, texts or copies", async () => {
    const { run, project, checked } = mudlib({
      "user.c": PLAYER,
      "count.c": 'int visits; void keep() { save_object("/etc/visits.dat"); }',
      "save/aria.pwd": 'name "Aria"\ngold 5\n',
      "save/bob.pwd": 'name "Bob"\ngold ({\n',
      "save/motd.pwd": "Welcome!\n",
      "save/aria.bak": 'name "Aria"\n',
      "etc/visits.dat": "visits 3\n",
      "etc/ports.txt": "telnet 23\nhttp 80\n",
      "lost/one.sav": "nobody ({0|})\n",
    });
    await run("init", "--dialect", "dgd");
    expect(project().settings.programs).toEqual({
      "save/*.pwd": "user.c",
      "etc/visits.dat": "count.c",
      "lost/one.sav": null,
    });
    expect(project().settings.ignore).toEqual(["save/motd.pwd"]);
    expect(await checked()).toMatchObject({ files: 4, failed: 1 });
  });
});

describe("the neighbours of savefiles with other endings", () => {
  const players = Object.fromEntries(["a", "b", "c"].map((name) => [`save/${name}.dat`, 'name "A"\ngold 5\n']));
  const files = { ...players, "user.c": PLAYER };

  test.each([[[]], [["--update"]]])("a file of numbers does not get their program, with %j", async (flags) => {
    const { run, project, read, write } = mudlib({
      ...files,
      "bank.c": "int gold; int loans; int rate;",
      "save/vault.dat": "gold 9\nloans 7\nrate 2\n",
      "save/tally.dat": "gold 1\nsilver 2\nlead 3\n",
    });
    if (flags.length > 0) write("mud/lpcsave.json", "{}");
    await run("init", "--dialect", "dgd", ...flags);
    const owners = ["save/a.dat", "save/vault.dat", "save/tally.dat"].map(project().programFor);
    expect(owners).toEqual(["user.c", "bank.c", undefined]);
    await run("migrate", "--write");
    expect(read("mud/save/vault.dat")).toContain("loans 7");
  });

  test("a slip at the start hides no file, and what is ignored is named", async () => {
    const { run, project } = mudlib({ ...files, "save/d.dat": '\nname "D"\ngold 5\n', "save/e.dat": "\0\0\0ld 5\n" });
    expect((await run("init", "--dialect", "dgd")).stdout).toMatch(/Ignoring 1 file \(save\/e\.dat\)/);
    expect(project().settings.ignore).toEqual(["save/e.dat"]);
  });

  test("--update gives no program to the files that a pattern denies one", async () => {
    const { run, project } = mudlib({ ...files, "lpcsave.json": '{ "programs": { "save/**": null } }' });
    await run("init", "--update");
    expect(project().settings.programs).toEqual({ "save/**": null });
  });
});

test.each([
  ["fluffos", "user.lpc"],
  ["ldmud", "user.c"],
])("of two sources with one name, %s gets %s", async (dialect, program) => {
  const { run, project } = mudlib({
    "user.c": PLAYER,
    "user.lpc": `int bank; ${PLAYER}`,
    "save/a.o": 'name "A"\ngold 5\n',
  });
  await run("init", "--dialect", dialect);
  expect(project().programFor("save/a.o")).toBe(program);
});

describe("-I", () => {
  const files = {
    "../driver/m.h": "#define M int\n",
    "inc/n.h": "",
    "u.c": `#include <m.h>\nM hp; ${PLAYER}`,
    "save/a.o": ARIA,
  };

  test("is kept as a path from the root, also outside it", async () => {
    const { run, project, at, checked } = mudlib(files);
    await run("init", "-I", "../driver", "-I", at("mud/inc"));
    expect(project().settings).toMatchObject({ includeDirs: ["../driver", "inc"], programs: { "save/*": "u.c" } });
    expect((await checked()).failed).toBe(0);
  });

  test("gets a warning if there is no such directory", async () => {
    expect((await mudlib(files).run("init", "-I", "gone")).stderr).toMatch(/-I "gone" is left out/);
  });
});

describe("--update", () => {
  const source = { "player.c": PLAYER, "board.c": BOARD };

  test("places new files, keeps the rest, and then has nothing to do", async () => {
    const kept = { encoding: "big5", typeCheck: false, ignore: ["tmp"], backupDir: "old" };
    const programs = { "save/odd.o": "board.c", "save/none.o": null };
    const { run, project, read } = mudlib({
      ...source,
      "lpcsave.json": JSON.stringify({ ...kept, programs }),
      ...Object.fromEntries(["save/odd", "save/none", "save/new", "tmp/a", "old/a"].map((name) => [`${name}.o`, ARIA])),
      "boards/town.o": TOWN,
    });
    expect((await run("init", "--update")).stdout).toMatch(/2 new savefiles, besides 2/);
    expect(project().settings).toEqual({
      ...kept,
      programs: { ...programs, "boards/*": "board.c", "save/new.o": "player.c" },
    });
    const before = read("mud/lpcsave.json");
    expect((await run("init", "--update")).stdout).toMatch(/stays as it is/);
    expect(read("mud/lpcsave.json")).toBe(before);
  });

  test("names a file before a pattern that would give it no program, or the wrong one", async () => {
    const { run, project } = mudlib({
      ...source,
      "lpcsave.json": JSON.stringify({ dialect: "fluffos", programs: { "save/*": "player.c", "**": "from-header" } }),
      "save/town.dat": 'title "Town"\nnotes ({})\n',
      "boards/inn.o": 'title "Inn"\nnotes ({})\n',
      "boards/hall.o": '#/board.c\ntitle "Hall"\n',
    });
    await run("init", "--update");
    const owners = ["save/town.dat", "boards/inn.o", "boards/hall.o", "save/a.o"].map(project().programFor);
    expect(owners).toEqual(["board.c", "board.c", "from-header", "player.c"]);
  });

  test("starts afresh where there is no project file, and leaves a broken one alone", async () => {
    const { run, project, write, read } = mudlib({ ...source, "save/a.o": ARIA });
    await run("init", "--update");
    expect(project().settings.programs).toEqual({ "save/*": "player.c" });
    write("mud/lpcsave.json", "{ broken");
    expect([(await run("init", "--update")).status, read("mud/lpcsave.json")]).toEqual([1, "{ broken"]);
  });
});
