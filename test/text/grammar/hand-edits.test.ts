import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { CLEAN } from "../../support/samples.ts";
import { toDriver, toReadable } from "../../support/savefiles.ts";

describe.each([
  ["driver", CLEAN],
  ["readable", toReadable(CLEAN)],
])("the %s form as an editor leaves it", (_, clean) => {
  const utf16 = (string) => Buffer.from(`\ufeff${string}`, "utf16le");
  test.each([
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR alone", clean.replaceAll("\n", "\r")],
    ["a UTF-8 mark", Buffer.from(`\ufeff${clean}`)],
    ["UTF-16", utf16(clean)],
    ["big-endian UTF-16", utf16(clean).swap16()],
    ["no final newline", clean.trimEnd()],
    ["blank lines", `\n${clean.replaceAll("\n", "\n\n")}`],
    ["tabs", clean.replace(/^(\w+) /gm, "\t$1\t")],
    ["trailing spaces", clean.replaceAll("\n", "  \n")],
    [
      "comments",
      `// above\n/* the\nheader */\n# too\n${clean.replaceAll("\n", " // note\n").replace("({", "({ /* x */")}`,
    ],
    ["no last comma", clean.replace(",})", "})").replace(",>)", ">)")],
    ["other spellings of numbers", clean.replace(/0x1.8p\+0|1\.5/, "15e-1").replace("31", "0x1F")],
    ["Ctrl-Z at the end", `${clean}\x1a`],
  ])("%s", (_name, variant) => {
    expect(toDriver(variant)).toBe(CLEAN);
    expect(lpc.readSavefile(variant).warnings).toEqual([]);
  });
});

test.each(["/**/", "/* */", "/*x*/"])("%s may be the last comment", (comment) =>
  expect(lpc.readSavefile(`#3:2\na 1 ${comment}\n`).variables).toMatchObject([{ name: "a", value: 1 }]),
);
