import { expect, test } from "vitest";
import { startAsking } from "../../support/cursor.ts";

const TOP = '#3:2 readable\n#struct item = "item player.c #0 name,weight,contents"\n';
const HEADER = '"item player.c #7 name,weight,contents"';

test("leads from an id to its value, and from a struct's name to its line", async () => {
  const { ask } = await startAsking({ files: {}, args: [] });
  for (const [marked, target, line] of [
    [`${TOP}a ({ "😀", <¦1> })\r\n<1> = ({ 5 })\r\n`, "<1> = ({ 5 })", 3],
    [`${TOP}a ({ <¦1>, oops\n<1> = ({ 5 })\n`, "<1> = ({ 5 })", 3],
    [`#3:2\na (<<1>=${HEADER},0,0,0,>)\nb (<<¦1>,0,0,0,>)\n`, `<1>=${HEADER}`, 1],
    ["a ({2|({1|5,}),([0|]),})\nb #¦1\n", "({1|5,})", 0],
    ["a ({2|({1|5,}),([0|]),})\nb ¦@2\n", "([0|])", 0],
    [`${TOP}a (<it¦em> name: 1)\n`, "item", 1],
  ]) {
    const { answer, document } = await ask("definition", marked);
    expect
      .soft([answer.uri, document.textIn(answer.range), answer.range.start.line])
      .toEqual([document.uri, target, line]);
  }
  expect((await ask("definition", `${TOP}a <¦9>\n`)).answer).toBeNull();
});

test("leads from a name to its line in the source, through includes, macros and bases", async () => {
  const { ask, uriOf } = await startAsking();
  for (const [marked, file, line, character, length] of [
    [`${TOP}go¦ld 5\n`, "player.c", 5, 4, 4],
    [`${TOP}coi¦ns 5\n`, "player.c", 5, 4, 4],
    [`${TOP}na¦me 1\nname "x"\n`, "base.c", 0, 12, 4],
    [`${TOP}name 1\nna¦me "x"\n`, "player.c", 4, 7, 4],
    [`#3:2\nkill_count 1\nna¦me "x"\n`, "player.c", 4, 7, 4],
    [`${TOP}kill_¦count 1\n`, "base.c", 2, 0, 1],
    [`${TOP}wielded (<¦item>)\n`, "item.h", 0, 7, 4],
    [`${TOP}wielded (<weapon> name: "😀", wei¦ght: 1\n`, "item.h", 2, 6, 6],
    [TOP.replace("item =", "it¦em ="), "item.h", 0, 7, 4],
    [TOP.replace("weight", "wei¦ght"), "item.h", 2, 6, 6],
    [`#3:2\nwielded (<${HEADER},"a",¦1,0,>)\n`, "item.h", 2, 6, 6],
    ["#/player.c\nhome (/1.0,¦2.0,/)\n", "player.c", 3, 30, 1],
  ]) {
    expect.soft((await ask("definition", marked)).answer, marked).toEqual({
      uri: uriOf(file),
      range: { start: { line, character }, end: { line, character: character + length } },
    });
  }
});
