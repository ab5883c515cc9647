import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { getCodec } from "../../../src/node/index.ts";
import { issuesOf, latin1, text, toDriver, toReadable } from "../../support/savefiles.ts";

test("text that is not UTF-8 is read as Latin-1, with a warning, and written back to the same bytes", () => {
  const bytes = latin1('#1:0\ns "Gr\xf6\xdfe \x85"\n');
  const file = lpc.readSavefile(bytes);
  expect(file).toMatchObject({
    variables: [{ value: "Größe \x85" }],
    warnings: [{ code: "encoding", line: 2, column: 6 }],
  });
  expect(Buffer.from(lpc.writeSavefile(file))).toEqual(bytes);
  expect(Buffer.from(lpc.writeSavefile(lpc.readSavefile(toReadable(bytes)), { style: "driver" }))).toEqual(bytes);
  expect(Buffer.from(lpc.writeSavefile(file, { format: 3 })).includes(0xf6)).toBe(true);
  expect(text(lpc.writeSavefile(lpc.readSavefile(bytes, { codec: getCodec("latin1") }), { format: 3 }))).toContain(
    "\\u00f6",
  );
});

test("a file keeps typed UTF-8 and UTF-16 until the driver style is asked for", () => {
  for (const bytes of [Buffer.from('#3:2\ns "ö"\n'), Buffer.from('\ufeff#3:2\ns "ö"\n', "utf16le")]) {
    expect(Buffer.from(lpc.writeSavefile(lpc.readSavefile(bytes)))).toEqual(bytes);
    expect(toDriver(bytes)).toBe('#3:2\ns "\\u00f6"\n');
  }
});

test.each(["#/a.c", "#1:0"])(
  "under %s a backslash in a Big5 character is unescaped first, and stray bytes survive",
  (header) => {
    const bytes = latin1(`${header}\ns ({"\xa5\\\\\xbe\xb1","a\xff\xa5",})\n`);
    const codec = getCodec("big5");
    const file = lpc.readSavefile(bytes, { codec });
    expect(file.variables[0].value[0]).toBe("功勳");
    expect(Buffer.from(lpc.writeSavefile(file))).toEqual(bytes);
    expect(
      Buffer.from(lpc.writeSavefile(lpc.readSavefile(toReadable(bytes, { codec }), { codec }), { style: "driver" })),
    ).toEqual(bytes);
    expect(Buffer.from(lpc.setValue(bytes, "s[1]", '"功"', { codec }))).toEqual(
      latin1(`${header}\ns ({"\xa5\\\\\xbe\xb1","\xa5\\\\",})\n`),
    );
    expect(issuesOf(() => lpc.setValue(bytes, "s", '"🐉"', { codec }))[0].message).toMatch(
      /big5 has no character "🐉"/,
    );
  },
);

test.each([
  ["gbk", "天罡梅花桩，华夏地图"],
  ["big5", "戰場功勳，五行迷蹤步"],
  ["windows-1252", "he said “café” twice"],
  ["windows-1251", "Привет, мир приключений"],
])("%s is suggested for its text", (encoding, sample) => {
  expect(lpc.readSavefile(getCodec(encoding).encode(`#/a.c\ns "${sample} "\n`)).warnings[0].message).toContain(
    `--encoding ${encoding}`,
  );
});

test("any object that decodes and encodes is a codec", () => {
  const { decode, encode } = getCodec("gbk");
  const bytes = latin1('#/a.c\ns "\xb9\xe2"\n');
  const file = lpc.readSavefile(bytes, { codec: { decode, encode } });
  expect([file.variables[0].value, Buffer.from(lpc.writeSavefile(file))]).toEqual(["光", bytes]);
});

test.each(["klingon", "utf-16"])("%s is no encoding for a savefile", (name) => {
  expect(issuesOf(() => getCodec(name))[0].code).toBe("bad-option");
});
