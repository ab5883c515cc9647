// Each short cut of the one-pass reader and writer is held to the plain way of doing the same.
import fc from "fast-check";
import { expect, test } from "vitest";
import { readSavefile, saveValue, t } from "../../../src/index.ts";
import { SpareBuffer } from "../../../src/text/source/buffer.ts";
import { formatSixDecimals } from "../../../src/text/spelling/floats.ts";
import { Output } from "../../../src/text/spelling/output.ts";
import { holds } from "../../support/arbitraries.ts";
import { openSource, readByGrammar, readFast } from "../../support/internals.ts";
import { again, program, text } from "../../support/savefiles.ts";

function written(write) {
  const out = new Output(2 ** 20);
  write(out);
  const result = text(out.bytes);
  out.release();
  return result;
}

test("an int is spelt as JavaScript spells it", () => {
  const nearPowers = fc.tuple(fc.nat(15), fc.integer({ min: -1, max: 1 })).map(([power, step]) => 10 ** power + step);
  holds(
    fc.oneof(fc.maxSafeInteger(), fc.integer(), nearPowers),
    (int) => {
      for (const value of [int, -int]) expect(written((out) => out.int(value))).toBe(`${value}`);
    },
    5,
  );
});

test("six decimals are rounded as C rounds them", () => {
  const nearTies = fc.tuple(fc.integer(), fc.constantFrom(128, 2e6, 1e7)).map(([int, divisor]) => int / divisor);
  holds(
    fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.double({ min: -2, max: 2, noNaN: true }),
      nearTies,
    ),
    (float) => {
      expect(written((out) => out.sixDecimals(float))).toBe(formatSixDecimals(float));
    },
    5,
  );
});

/** Long runs of plain text, so that what stands between them falls anywhere in a word, a piece or a window. */
const longTexts = (...characters) =>
  fc
    .array(fc.tuple(fc.oneof(fc.nat(70), fc.integer({ min: 8185, max: 8195 })), fc.constantFrom(...characters)), {
      maxLength: 12,
    })
    .map((runs) => runs.map(([length, character]) => "x".repeat(length) + character).join(""));
const AWKWARD = [...'"\\\n\r\t\x01\x7f\x80üЖ\u07ff\u0800中😀', ""];

test("a long string is escaped as its characters are one by one", () => {
  const body = (string) => saveValue(string).slice('#3:2\n"'.length, -2);
  holds(longTexts(...AWKWARD, "\0", "\ud800", "\ufffd"), (string) => {
    expect(body(string)).toBe(string.replace(/[^x]/gu, body));
  });
});

test("FluffOS's strings are read in one pass as the grammar reads them", () => {
  holds(
    fc.array(longTexts(...AWKWARD), { minLength: 1, maxLength: 4 }),
    (strings) => {
      const saved = `#/p.c\nv ${saveValue(strings, { dialect: "fluffos" })}\n`;
      for (const input of [saved, Buffer.from(saved)])
        expect(readFast(openSource(input, {})).variables[0].value).toEqual(strings);
      expect(readByGrammar(openSource(saved, {})).variables[0].value).toEqual(strings);
    },
    0.2,
  );
  expect(() => readSavefile(`#/p.c\nv "${"x".repeat(60)}\nw "\n`)).toThrow(/not closed/);
});

test("repeats get their ids among many headers, many uses and arrays of every length", () => {
  const structs = Array.from({ length: 12 }, (_, index) => t.struct(`s${index}`, { n: t.int }));
  const declared = program({ all: t.mixed, twice: t.mixed }, { structs });
  const arrays = Array.from({ length: 5000 }, (_, index) => Array(1 + (index % 11)).fill(index));
  const instances = arrays.map((_, n) => declared.structs[(7 * n) % 12].create({ n }));
  const state = { all: [instances, arrays], twice: [arrays[4999], arrays[3], instances[4000]] };
  const { all, twice } = again(declared, state);
  expect(all).toEqual(state.all);
  expect([all[1].indexOf(twice[0]), all[1].indexOf(twice[1]), all[0].indexOf(twice[2])]).toEqual([4999, 3, 4000]);
});

test("a large buffer is let go once it has long served small files", () => {
  const spare = new SpareBuffer();
  const use = (size) => {
    const buffer = spare.borrow(size);
    spare.takeBack(buffer, size);
    return buffer;
  };
  const large = use(2 ** 22);
  expect(use(100) === large).toBe(true);
  for (let count = 0; count < 200; count++) use(100);
  expect(use(100).length).toBeLessThan(2 ** 16);
});

test("a save for FluffOS that is listened to still tells of every loss", () => {
  const codesFor = (value) => {
    const codes = [];
    saveValue(value, { dialect: "fluffos", onWarning: ({ code }) => codes.push(code) });
    return codes;
  };
  const shared = [1];
  const values = [[0.5, 1234.567891], [1 / 3], [shared, shared], Array(15_001).fill(1)];
  expect(values.map(codesFor)).toEqual([[], ["loss"], ["loss"], ["limit"]]);
});

test("a FluffOS string with a newline goes through a codec of seven bits", () => {
  const codec = {
    decode: (bytes) => text(bytes).replace("{", "ä"),
    encode: (string) => Buffer.from(string.replace("ä", "{")),
  };
  expect(readSavefile(Buffer.from('#/p.c\nv "b{r\rz"\n'), { codec }).variables[0].value).toBe("bär\nz");
});
