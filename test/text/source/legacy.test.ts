import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { getCodec } from "../../../src/node/index.ts";
import { decodeLosslessly, encodeLosslessly } from "../../../src/text/source/codec.ts";
import { setUp } from "../../support/command.ts";
import { latin1 } from "../../support/savefiles.ts";

const saved = (...lines: string[]) => latin1(`#/p.c\n${lines.join("\n")}\n`);
const raw = (encoding: string, text: string) => Buffer.from(getCodec(encoding).encode(text)).toString("latin1");
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
const ENCODINGS = ["gbk", "big5", "big5-hkscs", "cp950", "shift_jis", "cp932", "euc-kr"];
const hasGlibc = /GLIBC|GNU libc/.test(`${spawnSync("iconv", ["--version"]).stdout}`);

function twoByteCodes(encoding: string): [bytes: Buffer, character: string][] {
  const codec = getCodec(encoding);
  return Array.from({ length: 0x8000 }, (_, index) => Buffer.of(0x80 + (index >> 8), index & 0xff))
    .filter((bytes) => codec.decode(bytes.subarray(0, 1)) === "\ufffd")
    .map((bytes): [Buffer, string] => [bytes, codec.decode(bytes)])
    .filter(([, character]) => !character.includes("\ufffd"));
}

test.each(ENCODINGS)("every two-byte code of %s is a character, and keeps its bytes", (encoding) => {
  const codec = getCodec(encoding);
  const codes = twoByteCodes(encoding);
  expect(codes.length).toBeGreaterThan(9000);
  const all = codes.map(([bytes]) => bytes.toString("latin1")).join("");
  const characters = codes.map(([, character]) => character).join("");
  const spelt = all.replaceAll("\\", "\\\\");
  const bytes = saved(`s "${spelt}"`);
  const file = lpc.readSavefile(bytes, { codec });
  expect([file.variables[0]?.value === characters, file.warnings]).toEqual([true, []]);
  expect(bytes.equals(lpc.writeSavefile(file))).toBe(true);
  expect(decodeLosslessly(latin1(`\xff${all}`), codec) === `\udcff${characters}`).toBe(true);
  expect(codec.decode(encodeLosslessly(characters, codec)) === characters).toBe(true);
});

test.skipIf(!hasGlibc).each(ENCODINGS)("new text in %s gets the code that glibc writes", (encoding) => {
  const codec = getCodec(encoding);
  const characters = twoByteCodes(encoding).map(([, character]) => character);
  const { stdout } = spawnSync("iconv", ["-c", "-f", "utf-8", "-t", encoding], { input: characters.join("\n") });
  const theirs = stdout.toString("latin1").split("\n").map(latin1);
  expect(theirs.length).toBe(characters.length);
  // The two libraries give a few codes to different characters, and only ours can be read back.
  const differs = (character: string, index: number) =>
    codec.decode(theirs[index]) === character && hex(codec.encode(character)) !== hex(theirs[index]);
  expect(characters.filter(differs)).toEqual([]);
});

test("a rarer code stays in its line, and new text gets the usual one", async () => {
  const { run, read } = setUp({ "a.o": saved('a "\xa2\xcc"', 'b "x"'), "p.c": "string a, b; int n = 1;" });
  const kept = saved('a "\xa2\xcc"', 'b "\xa4\x51"');
  await run(["set", "a.o", "b", '"十"', "--encoding", "cp950"]);
  expect(read("a.o", "latin1")).toBe(kept.toString("latin1"));
  expect((await run("get a.o a --encoding cp950")).stdout).toBe('"十"\n');
  await run("migrate a.o --program p.c --encoding cp950 --write");
  expect(read("a.o", "latin1")).toContain('a "\xa2\xcc"\n');
});

test("a file that is written anew keeps its codes, and the readable form says that it cannot", async () => {
  const bytes = saved('a "\xa3\xa0\xb9\xe2"');
  const { run } = setUp({ "a.o": bytes });
  expect((await run("convert a.o --to driver --encoding gbk")).bytes).toEqual(bytes);
  expect(await run("convert a.o --to readable --encoding gbk")).toMatchObject({
    stdout: expect.stringContaining("光"),
    stderr: expect.stringMatching(/two codes/),
  });
});

test("Big5 boxes go to UTF-8 and to LDMud's escapes", async () => {
  const line = `s "\xf9\xfa\xa2\xa4\xf9\xf9${raw("big5", "客棧")}"`;
  const { run } = setUp({ "a.o": saved(line), "b.o": latin1(`#1:0\n${line}\n`) });
  expect((await run("convert a.o --encoding big5 --to-encoding utf-8")).stdout).toContain('"╭══客棧"');
  expect((await run("convert b.o --encoding big5 --format 3")).stdout).toContain(
    '"\\u256d\\u2550\\u2550\\u5ba2\\u68e7"',
  );
});

test("a byte that does not decode is given its line, path and cause", async () => {
  const { run } = setUp({ "a.o": saved("n 1", `m (["k":({"ok","\xb9\xe2\xb9 \xb9\xe2",}),])`) });
  const refused = await run("convert a.o --encoding gbk --to-encoding utf-8");
  expect(refused.stderr).toMatch(/a\.o:3:.*m\["k"\]\[1\] holds the byte B9, which is not gbk/);
  const { stdout, stderr } = await run("convert a.o --encoding gbk --to-encoding utf-8 --accept-loss");
  expect(stdout).toContain('"光 光"');
  expect(stderr).toMatch(/byte B9/);
  expect(stderr).not.toMatch(/surrogate|NUL/);
});

test("half a character is found in front of an escape", () => {
  const { warnings } = lpc.readSavefile(latin1('#1:0\ns "\xb9\\n"\n'), { codec: getCodec("gbk") });
  expect(warnings).toMatchObject([{ code: "encoding", line: 2, path: "s" }]);
});

test.each([
  ["big5", "森"],
  ["big5", "武"],
  ["big5", "功"],
  ["gbk", "森"],
])("in %s, %s is joined around a colour code", async (encoding, character) => {
  const [lead, trail] = raw(encoding, character);
  const body = `${lead}\x1b[1m\x1b[31m${trail}${raw(encoding, "林深")}`.replaceAll("\\", "\\\\");
  const bytes = saved(`s "${body}"`);
  const file = lpc.readSavefile(bytes, { codec: getCodec(encoding) });
  expect(file.variables[0]?.value).toMatch(/林深$/);
  expect(Buffer.from(lpc.writeSavefile(file))).toEqual(bytes);

  const { run } = setUp({ "a.o": bytes, "b.o": latin1(`#1:0\ns "${body}"\n`) });
  const warns = { status: 0, stderr: expect.stringMatching(/warning: a colour code/) };
  expect(await run(`convert a.o --encoding ${encoding} --to-encoding utf-8`)).toMatchObject({
    ...warns,
    stdout: `#/p.c\ns "${character}\x1b[1m\x1b[31m林深"\n`,
  });
  expect(await run(`convert b.o --encoding ${encoding} --format 3`)).toMatchObject(warns);
});

test.each(["big5", "gbk"])("in %s, text that was cut in a character takes no byte from behind a colour", (encoding) => {
  for (const behind of ["文字", "hello"])
    expect(decodeLosslessly(latin1(`\xb4\x1b[0m${raw(encoding, behind)}`), getCodec(encoding))).toBe(
      `\udcb4\x1b[0m${behind}`,
    );
});

test("the hint tells a few words of Big5 from GBK", () => {
  for (const encoding of ["big5", "gbk"]) {
    const { warnings } = lpc.readSavefile(saved(`s "${raw(encoding, "一把生了青苔的古刀")}"`));
    expect(warnings[0]?.message).toContain(`looks like ${encoding}`);
  }
});

const TRADITIONAL = "這是一間很小的客棧，門口有一位老人在喝茶，他說北方的山上住著一個會武功的和尚。";
const SIMPLIFIED = "这是一间很小的客栈，门口有一位老人在喝茶，他说北方的山上住着一个会武功的和尚。";

test.each([
  ["gbk", SIMPLIFIED, "big5", TRADITIONAL],
  ["gbk", TRADITIONAL, "big5", TRADITIONAL],
  ["cp950", TRADITIONAL, "gbk", SIMPLIFIED],
  [
    "gbk",
    SIMPLIFIED,
    "euc-kr",
    "마을 입구에 작은 여관이 있고, 그 앞에서 한 노인이 차를 마시며 북쪽 산을 바라보고 있습니다.",
  ],
])("in a tree of %s (%s), a file in %s is refused", async (own, text, other, otherText) => {
  const line = (encoding: string, words: string) => saved(`s "${raw(encoding, words).replaceAll("\\", "\\\\")}"`);
  const { run, read } = setUp({ "s/a.o": line(own, text), "s/b.o": line(other, otherText) });
  const before = read("s/b.o");
  const { status, stdout, stderr } = await run(`convert s --encoding ${own} --to-encoding utf-8 --write --accept-loss`);
  expect([status, read("s/a.o"), read("s/b.o")]).toEqual([1, `#/p.c\ns "${text}"\n`, before]);
  expect(stdout + stderr).toContain(`looks like ${other}`);
  expect((await run(`convert s/b.o --encoding ${other} --to-encoding utf-8`)).stdout).toContain(otherText);
});

const TWINS = 'm (["\xa2\xcc":1,"\xa4\x51":2,])';

test.each(["--to-encoding utf-8", "--to driver", "--to readable", "--to json", "--to ldmud"])(
  "convert %s loses a key that differs only in its code with --accept-loss alone",
  async (flags) => {
    const { run } = setUp({ "a.o": saved(TWINS) });
    const stderr = expect.stringContaining("the first would be lost");
    const command = `convert a.o --encoding big5 ${flags}`;
    expect(await run(command)).toMatchObject({ status: 1, stdout: "", stderr });
    expect(await run(`${command} --accept-loss`)).toMatchObject({ status: 0, stderr });
  },
);

test("such keys survive a change beside them, and salvage counts them as lost", async () => {
  const { run } = setUp({ "a.o": saved(TWINS, "n ({ 1,})"), "b.o": saved(TWINS.replace("\xa2\xcc", "\xa4\x51")) });
  expect((await run("repair a.o --write --encoding big5")).status).toBe(0);
  expect((await run("set a.o n 2 --encoding big5")).status).toBe(0);
  expect(await run("salvage a.o --encoding big5")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("lost: m"),
  });
  expect((await run("convert b.o --encoding big5 --to-encoding utf-8")).status).toBe(0);
});

test("migrate loses no such key from a variable that it renames", async () => {
  const { run } = setUp({ "a.o": saved(TWINS.replace("([", "([ ")), "p.c": "mapping q; // @formerly m\n" });
  const command = "migrate a.o --program p.c --encoding big5 --write";
  expect(await run(command)).toMatchObject({ status: 1, stderr: expect.stringContaining("the first would be lost") });
  expect((await run(`${command} --accept-loss`)).status).toBe(0);
});
