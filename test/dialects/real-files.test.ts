// Savefiles from public mudlibs belong to others, so they live outside the repository and these tests may be skipped.

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { formatValue, readSavefile, savefileFromJson, savefileToJson, writeSavefile } from "../../src/index.ts";
import { getCodec } from "../../src/node/index.ts";
import { BoundFile, unpack } from "../support/internals.ts";
import { inProject } from "../support/repository.ts";
import { issuesOf } from "../support/savefiles.ts";

const folder = process.env.REAL_SAVEFILES ?? inProject("../shared/real");
const table = path.join(folder, "EXPECTED.tsv");
const lines = fs.existsSync(table) ? fs.readFileSync(table, "utf8").trimEnd().split("\n").slice(1) : [];

if (lines.length === 0) test.skip("savefiles from public mudlibs: the folder is absent", () => {});

for (const line of lines) {
  const [file, dialect, encoding, outcome, variables, holds, cause = ""] = line.split("\t");
  test(`${file} ${outcome}`, () => {
    const bytes = Buffer.from(unpack(fs.readFileSync(path.join(folder, file))));
    const options = { dialect, codec: encoding === "utf-8" ? undefined : getCodec(encoding) };
    if (cause.includes("separated by CR")) {
      expect(readSavefile(bytes, options).variables).toHaveLength(bytes.toString().split("\r").length);
      return;
    }
    if (cause.includes("a single value")) {
      expect(readSavefile(bytes, options).variables.map(({ name }) => name)).toEqual([""]);
      return;
    }
    if (outcome === "refused") {
      expect(issuesOf(() => readSavefile(bytes, options))[0].line).toBe(Number(/^line (\d+)/.exec(cause)?.[1] ?? 1));
      return;
    }
    const read = readSavefile(bytes, options);
    expect(read.variables).toHaveLength(Number(variables));
    if (holds) expect(formatValue(read.variables.map(({ value }) => value))).toContain(holds);
    if (outcome !== "exact") return;
    const { warnings } = new BoundFile(bytes, options).check();
    expect(
      warnings.filter(({ code, message }) => code === "driver-mismatch" && !message.includes("only UTF-8")),
    ).toEqual([]);
    const routes = [
      read,
      readSavefile(bytes),
      readSavefile(writeSavefile(read, { style: "readable" }), options),
      savefileFromJson(savefileToJson(read), options),
    ];
    for (const route of routes)
      expect(bytes.equals(writeSavefile(route, route.style === "readable" ? { style: "driver" } : {}))).toBe(true);
  });
}
