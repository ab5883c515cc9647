import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { readRows, WORKLOADS, workload } from "../support/repository.ts";
import { text, toDriver, toReadable } from "../support/savefiles.ts";

const recordings = readRows("ldmud/values.jsonl").flatMap(({ name, text }) =>
  [2, 3].map((format) => [`${name}, format ${format}`, text[format].replace("\n", "\nv ")]),
);

test.each([...recordings, ...WORKLOADS.map((name) => [name, workload(name).savefile])])(
  "%s goes to the readable form and to JSON, and back",
  (_, savefile) => {
    expect(toDriver(toReadable(savefile)) === savefile).toBe(true);
    expect(
      text(lpc.writeSavefile(lpc.savefileFromJson(lpc.savefileToJson(lpc.readSavefile(savefile))))) === savefile,
    ).toBe(true);
  },
);
