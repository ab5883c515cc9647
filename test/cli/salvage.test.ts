import zlib from "node:zlib";
import { expect, test } from "vitest";
import { CURRENT, setUp } from "../support/command.ts";

test("salvage prints what reads, also from cut gzip, and leaves the original", () => {
  const cut = zlib.gzipSync(CURRENT, { level: 0 }).subarray(0, -20);
  const { run, read } = setUp({ "cut.o": cut });
  expect(run("salvage cut.o")).toMatchObject({
    status: 1,
    stdout: "#3:2\nlevel 3\n",
    stderr: expect.stringMatching(/lost: .*bag/),
  });
  expect(read("cut.o", null)).toEqual(cut);
});
