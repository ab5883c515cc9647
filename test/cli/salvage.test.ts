import zlib from "node:zlib";
import { expect, test } from "vitest";
import { CURRENT, setUp } from "../support/command.ts";

test("salvage prints what reads, also from cut gzip, and leaves the original", async () => {
  const cut = zlib.gzipSync(CURRENT, { level: 0 }).subarray(0, -20);
  const { run, read } = setUp({ "cut.o": cut });
  expect(await run("salvage cut.o")).toMatchObject({
    status: 1,
    stdout: "#3:2\nlevel 3\n",
    stderr: expect.stringMatching(/lost: .*bag/),
  });
  expect(read("cut.o", null)).toEqual(cut);
});

test("salvage takes all from gzip with a bad checksum, and says so", async () => {
  const packed = zlib.gzipSync(CURRENT);
  packed[packed.length - 6] ^= 1;
  expect(await setUp({ "a.o.gz": packed }).run("salvage a.o.gz")).toMatchObject({
    status: 1,
    stdout: CURRENT,
    stderr: expect.stringMatching(/data check.*look them over.*lost: nothing that shows/s),
  });
});

test("salvage takes what comes before the damage in gzip", async () => {
  const sound = zlib.gzipSync("#3:2\nlevel 3\nbag ({1,", { finishFlush: zlib.constants.Z_FULL_FLUSH });
  expect(await setUp({ "a.o.gz": Buffer.concat([sound, Buffer.alloc(99, 0xff)]) }).run("salvage a.o.gz")).toMatchObject(
    {
      status: 1,
      stdout: "#3:2\nlevel 3\n",
      stderr: expect.stringMatching(/look them over.*lost: the end of the file, bag/s),
    },
  );
});
