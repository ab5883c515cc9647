import { expect, test } from "vitest";
import { startAsking } from "../../support/cursor.ts";

const TOP = '#3:2 readable\n#struct item = "item player.c #0 name,weight,contents"\n';
const HEADER = '"item player.c #7 name,weight,contents"';

test("gives the path, the declared type, the member's name and the decimal value", async () => {
  const { hover } = await startAsking();
  for (const [marked, text] of [
    [`${TOP}go¦ld 5\n`, "Path: gold\nType: int"],
    [`${TOP}na¦me 1\nname "x"\n`, "Path: name#1\nType: int"],
    [`${TOP}name 1\nname "¦x"\n`, "Path: name#2\nType: string"],
    [`${TOP}bag ({ 0, (<item> name: "😀😀", ¦weight: 2) })\n`, "Path: bag[1].weight\nType: int"],
    [`${TOP}bag ({ oops (<item> name: 1 weight: ¦2\n`, "Path: bag[1].weight\nType: int"],
    [`${TOP}skills ([ "a": 1; ¦2 ])\n`, 'Path: skills["a", 1]\nType: mixed'],
    [`${TOP}skills ([ "¦a": 1 ])\n`, 'Key of: skills["a"]'],
    [
      `${TOP}rest <2>\nbag <2>\n<1> = (<item> weight: ¦1, contents: <2>)\n<2> = ({ <1> })\n`,
      "Path: bag[0].weight\nType: int",
    ],
    [
      `#3:2\nbag ({<2>=(<<1>=${HEADER},"a",1,0,>),(<<1>,"b",¦2,0,>),})\n`,
      "Path: bag[1].weight\nType: int\nMember: weight",
    ],
    [
      '#/player.c\nbag ({(/"a",1,({(/¦"b",2,0,/),}),/),})\n',
      "Path: bag[0].contents[0].name\nType: string\nMember: name",
    ],
    ["#3:2\nrest 0x1.¦8p+1\n", "Path: rest\nType: mixed\nDecimal: 3.0"],
    ["#1:2\nrest 1.5¦00000000000e+00=1:60000000\n", "Path: rest\nType: mixed\nDecimal: 1.5"],
    ["rest ({2|1,0.6¦25=3fe400000000,})\n", "Path: rest[1]\nType: mixed\nDecimal: 0.625"],
    [
      `${TOP}wielded (<it¦em>)\n`,
      "Path: wielded\nType: struct item\nStruct: item\nProgram: player.c\nMembers: string name, int weight, struct item* contents",
    ],
    [`${TOP}gold 5 // ¦five\n`, undefined],
    [`${TOP}<1> = ({ ¦<1> })\n`, undefined],
  ]) {
    expect.soft(await hover(marked), marked).toBe(text);
    expect.soft(await hover(marked.replaceAll("\n", "\r\n")), `CRLF: ${marked}`).toBe(text);
  }
});

test("names members by the file's headers where there is no program", async () => {
  const { ask } = await startAsking({ files: {}, args: [] });
  const { answer, document } = await ask("hover", `#3:2\nx (<${HEADER},"😀",1¦23,0,>)\n`);
  expect(answer.contents).toEqual({ kind: "plaintext", value: "Path: x.weight\nMember: weight" });
  expect(document.textIn(answer.range)).toBe("123");
});

test("keeps the user's text as text in Markdown", async () => {
  const { ask } = await startAsking({ capabilities: { textDocument: { hover: { contentFormat: ["markdown"] } } } });
  const { answer } = await ask("hover", `${TOP}skills ([ "\`\` [a](b) <i>\\n#": ¦1 ])\n`);
  expect(answer.contents).toEqual({
    kind: "markdown",
    value: 'Path: ``` skills["`` [a](b) <i>\\n#"] ```  \nType: `mixed`',
  });
});
