import fs from "node:fs";
import zlib from "node:zlib";
import { expect, test } from "vitest";
import { CURRENT, setUp } from "../support/command.ts";

test("set and unset change the file, and keep its mode, its gzip and a link to it", () => {
  const { run, at, list } = setUp({ "z.o": zlib.gzipSync(CURRENT) });
  fs.chmodSync(at("z.o"), 0o600);
  fs.symlinkSync("z.o", at("link.o"));
  expect([
    run("set link.o level -5").status,
    run("unset link.o bag[0]").status,
    run("set z.o bag 1 --program player.c").status,
  ]).toEqual([0, 0, 1]);
  expect(zlib.gunzipSync(fs.readFileSync(at("z.o"))).toString()).toBe("#3:2\nlevel -5\nbag ({})\n");
  expect([fs.statSync(at("z.o")).mode & 0o777, fs.readlinkSync(at("link.o")), list().length]).toEqual([
    0o600,
    "z.o",
    4,
  ]);
});
