import { expect, test } from "vitest";
import { MUDLIB, startAsking } from "../../support/cursor.ts";

const ITEM = '#struct item = "item player.c #0 name,weight,contents"';
const TOP = `#3:2 readable\n${ITEM}\n`;
const HEADER = '"item player.c #7 name,weight,contents"';
const ALL = ["kill_count", "name", "gold", "bag", "wielded", "home", "skills", "rest"];
const without = (...names) => ALL.filter((name) => !names.includes(name));

async function expectLabels(server, cases) {
  for (const [marked, labels] of cases) {
    expect.soft(await server.labels(marked), marked).toEqual(labels);
    expect.soft(await server.labels(marked.replaceAll("\n", "\r\n")), `CRLF: ${marked}`).toEqual(labels);
  }
}

test("offers the variables that have no line yet, in every dialect and form", async () => {
  const server = await startAsking({ files: { ...MUDLIB, "base.c": "int kill_count;\n" } });
  const tops = ["#3:2\n", TOP, "#/player.c\n", "#/player.c readable\n", "#dgd readable\n", "skills ([0|])\n", ""];
  for (const top of tops) {
    const missing = top.startsWith("skills") ? without("gold", "rest", "skills") : without("gold", "rest");
    await expectLabels(server, [
      [`${top}gold 5\n¦\nrest 1\n`, missing],
      [`${top}gold 5\nrest 1\n¦`, missing],
      [`${top}gold 5\nwie¦\nrest 1\n`, missing],
      [`${top}gold 5\nrest 1\nb¦`, missing],
      [`${top}coins 5\nrest 1\nhome¦ 0\n`, missing],
      [`${top}gold "open\nrest ({ 1, 2\nho¦\n`, missing],
      [`${top}gold ({ 1,\nho¦\nrest 1\n`, missing],
      [`${top}gold ({ 1 2 }))\n¦\nrest oops\n`, missing],
      [`${top}gold ([ "a": 1\n¦\nrest 1\n`, missing],
      [`${top}gold 5 ho¦\n`, []],
    ]);
  }
  await expectLabels(await startAsking(), [
    ["#3:2\nname 1\n¦", ALL],
    ['#3:2\nname 1\nname "x"\n¦', without("name")],
  ]);
  expect(await server.accept("#3:2\ngo¦\n", "gold")).toBe("#3:2\ngold \n");
  expect(await server.accept("#3:2\ngo¦dl 5\n", "gold")).toBe("#3:2\ngold 5\n");
});

test("offers the members that are missing, however unfinished the text is", async () => {
  const rest = ["weight", "contents"];
  await expectLabels(await startAsking(), [
    [`${TOP}wielded (<item> ¦)\n`, ["name", ...rest]],
    [`${TOP}wielded (<item> ¦`, ["name", ...rest]],
    [`${TOP}wielded (<item> name: "😀", ¦\ngold 5\n`, rest],
    [`${TOP}wielded (<item> name: "😀😀", we¦)\n`, rest],
    [`${TOP}wielded (<item> name: "a", we¦>)\n`, rest],
    [`${TOP}wielded (<item> name: "a" we¦)\n`, rest],
    [`${TOP}wielded (<item> name: "a", wei¦ght: 1)\n`, rest],
    [`${TOP}wielded (<item> ¦ name: "a")\n`, rest],
    [`${TOP}wielded (<item> ¦name: "a")\n`, rest],
    [`${TOP}wielded (<item>\n  co¦\n  name: "a",\n)\n`, rest],
    [`${TOP}wielded (<item>\nco¦\nname: "a",\n)\n`, rest],
    [`${TOP}wielded (<item>\n  name: ,\n  ¦\n`, rest],
    [`${TOP}wielded (<item> name: "a", // it\n  ¦\n<1> = ({ })\n`, rest],
    [`${TOP}bag ({ (<item> name: axe) (<item> name: "b", ¦ })\n`, rest],
    [`${TOP}bag ({ 1x, ([ "a" 1 ]), (<item> contents: ({ (<item> name: "b", ¦) }), weight: 1) })\n`, rest],
    [`${TOP}bag ({ (<item> contents: ({ (<item> name: "b") }), ¦, weight: 1) })\n`, ["name"]],
    [`${TOP}name "open\ngold ({\nwielded <1>\n<1> = (<item> name: "a", ¦\n`, rest],
    [`#3:2 readable\nwielded (<weapon> name: "a", ¦)\n`, [...rest, "damage"]],
    [`#/player.c readable\n${ITEM}\nwielded (<item> name: "a", ¦)\n`, rest],
    [`${TOP}bag ({\n  (<item> ¦\n  (<item> name: "b"),\n})\n`, ["name", ...rest]],
    [`${TOP}wielded (<item> name: ¦)\n`, []],
    [`${TOP}wielded (<item> name: "a")¦\n`, []],
    [`${TOP}wielded (<nothing> ¦)\n`, []],
  ]);
});

test("offers struct names, those that fit the slot first", async () => {
  await expectLabels(await startAsking(), [
    [`${TOP}home (<¦`, ["place", "item", "weapon"]],
    [`${TOP}home (<¦\ngold 5\n`, ["place", "item", "weapon"]],
    [`${TOP}home (<p¦>)\n`, ["place", "item", "weapon"]],
    [`${TOP}home <1>\n<1> = (<¦)\n`, ["place", "item", "weapon"]],
    [`${TOP}bag ({ (<item> contents: ({ (<¦ }) })\n`, ["item", "weapon", "place"]],
    [`${TOP}home (<¦\n\n<1> = ({ })\n`, ["place", "item", "weapon"]],
    [`${TOP}skills ([\n  "a": (<¦\n  "b": 1,\n])\n`, ["item", "weapon", "place"]],
    [`${TOP}home ¦\n`, ["place"]],
    [`${TOP}bag ({ we¦ })\n`, ["item", "weapon"]],
    [`${TOP}gold ¦\n`, []],
  ]);
});

test("inserts what the form and the dialect need", async () => {
  const { accept } = await startAsking();
  const place = '#struct place = "place player.c #0 x,y"';
  for (const [marked, label, result] of [
    [`${TOP}wielded (<i¦)`, "item", `${TOP}wielded (<item>)`],
    [`${TOP}wielded (<i¦>)`, "item", `${TOP}wielded (<item>)`],
    ["#/player.c readable\r\nhome (<¦)", "place", `#/player.c readable\r\n${place}\r\nhome (<place>)`],
    [`${TOP}wielded (<item> name: "😀" w¦)`, "weight", `${TOP}wielded (<item> name: "😀", weight: )`],
    [`${TOP}wielded (<item> name: "a" /* , */ ¦)`, "weight", `${TOP}wielded (<item> name: "a", /* , */ weight: )`],
    [`${TOP}wielded (<item> wie¦ght: 1)`, "weight", `${TOP}wielded (<item> weight: 1)`],
    ["#3:2\nhome (<pl¦>)\n", "place", '#3:2\nhome (<"place player.c #0 x,y",0,0,>)\n'],
    ["#3:2\nbag ({(<¦})\n", "item", '#3:2\nbag ({(<"item player.c #0 name,weight,contents",0,0,0,>),})\n'],
    [`#3:2\nwielded (<${HEADER},"a",¦>)\n`, "weight", `#3:2\nwielded (<${HEADER},"a",0,>)\n`],
    ["#/player.c\nhome ¦\n", "place", "#/player.c\nhome (/0,0,/)\n"],
    ["#/player.c\nhome (<¦)\n", "place", "#/player.c\nhome (/0,0,/)\n"],
    ["#/player.c\nhome (/1.0,¦/)\n", "y", "#/player.c\nhome (/1.0,0,/)\n"],
  ])
    expect.soft(await accept(marked, label), marked).toBe(result);
});

test("leaves the neighbours whole, and parted by one comma", async () => {
  const { accept } = await startAsking();
  for (const [marked, label, result] of [
    [`${TOP}wielded (<item> we¦name: "a")`, "weight", `${TOP}wielded (<item> weight: name: "a")`],
    [`${TOP}¦gold 5\n`, "home", `${TOP}home gold 5\n`],
    [`${TOP}ho¦gold 5\n`, "home", `${TOP}home gold 5\n`],
    [`${TOP}¦glod 5\n`, "gold", `${TOP}gold 5\n`],
    [`${TOP}bag ({ ¦(<item>) })`, "item", `${TOP}bag ({ (<item>),(<item>) })`],
    [`${TOP}bag ({ ¦b"x" })`, "item", `${TOP}bag ({ (<item>),b"x" })`],
    [`${TOP}bag ({ 0, // none \n ¦ })`, "item", `${TOP}bag ({ 0, // none \n (<item>) })`],
    [`${TOP}wielded (<item> contents: ({ })w¦)`, "weight", `${TOP}wielded (<item> contents: ({ }), weight: )`],
    ["#/player.c\nbag ({¦})\n", "item", "#/player.c\nbag ({(/0,0,0,/),})\n"],
    ["#/player.c\nbag ({¦,})\n", "item", "#/player.c\nbag ({(/0,0,0,/),})\n"],
    ['#/player.c\nskills (["a":(<¦)])\n', "place", '#/player.c\nskills (["a":(/0,0,/),])\n'],
    ["#/player.c\nhome (/1.0,¦,/)\n", "y", "#/player.c\nhome (/1.0,0,/)\n"],
  ])
    expect.soft(await accept(marked, label), marked).toBe(result);
});

test("offers no member where none can start", async () => {
  const inside = ["contents: (¦", "name: -¦", "name ¦", 'name ¦: "a"', "name: 1 >¦", "name: // its own\n ¦"];
  const cases = [
    ...inside.map((text) => `${TOP}wielded (<item> ${text})\n`),
    "#/player.c\nhome (/1.0,/¦)\n",
    `#3:2\nwielded (<${HEADER},"a",>¦)\n`,
    `#3:2\nwielded (<i¦${HEADER},"a",1,0,>)\n`,
  ];
  await expectLabels(
    await startAsking(),
    cases.map((marked) => [marked, []]),
  );
});

test("goes by the file's own headers where there is no program", async () => {
  await expectLabels(await startAsking({ files: {}, args: [] }), [
    [`${TOP}#struct item#2 = "item old.c #0 name"\nx (<¦`, ["item", "item#2"]],
    [`${TOP}x (<item> weight: 1, ¦`, ["name", "contents"]],
    [`#3:2\nx ({(<<1>=${HEADER},"a",1,0,>),(<<1>,"b",¦\n`, ["weight"]],
    [`#3:2\nx (<${HEADER},"a",1,0,>)\ny (<¦\n`, ["item"]],
    [`${TOP}¦`, []],
  ]);
});

test("offers nothing in strings and comments", async () => {
  const texts = [
    'wielded (<item> name: "a, ¦")',
    'wielded (<item> name: "(<¦',
    'wielded (<item> name: "a, we¦\ngold 1',
    'wielded (<item> "na¦me": "a")',
    'wielded (<item> name: "a\\¦',
    "wielded (<item> /* ¦ */)",
    "wielded (<item> // ¦\n)",
    "/*\n¦\n*/",
    "/*\ngo¦",
    "// (<¦",
    "# go¦",
    '#struct place = "¦',
  ];
  const cases = [...texts.map((text) => TOP + text), 'name "raw (<¦\ngold 1\n', "// ¦\n#3:2\n", "#3:2¦"];
  await expectLabels(
    await startAsking(),
    cases.map((marked) => [marked, []]),
  );
});
