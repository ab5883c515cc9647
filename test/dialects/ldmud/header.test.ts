import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { text } from "../../support/savefiles.ts";

test("the reader follows a header that changes the format, and takes a bare # for format 0", () => {
  expect(lpc.readSavefile('a "\\n"\n#2:2\nb "\\n"\n')).toMatchObject({
    format: 2,
    variables: [{ value: "\\n" }, { value: "\n" }],
  });
  expect(text(lpc.writeSavefile(lpc.readSavefile('#\na "\\n"\n')))).toBe('#\na "\\n"\n');
});
