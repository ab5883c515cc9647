// What both the TextMate grammar and the Vim syntax are held to.
import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { inProject } from "../support/repository.ts";

const BROKEN = ["project/save/draft.tmp.o", "project/save/attic/broken.o"];

/** The frozen savefiles, unpacked, as pairs of name and bytes. */
export const SAMPLES = fs
  .readdirSync(inProject("savefiles"), { recursive: true })
  .filter((name) => /\.o(?:\.[^/]+)?$/.test(name) && !BROKEN.includes(name))
  .map((name) => [name, fs.readFileSync(inProject("savefiles", name))])
  .map(([name, bytes]) => [name, bytes[0] === 0x1f ? gunzipSync(bytes) : bytes]);

/** Each kind of token, with its TextMate scope and its Vim group. */
export const KINDS = {
  header: ["meta.header", "Header"],
  directive: ["keyword.other.directive", "Directive"],
  comment: ["comment.line", "Comment"],
  blockComment: ["comment.block", "BlockComment"],
  variable: ["variable.other.definition", "Variable"],
  member: ["variable.other.member", "Member"],
  struct: ["entity.name.type.struct", "StructName"],
  string: ["string.quoted.double", "String"],
  rawString: ["string.quoted.double.raw", "RawString"],
  escape: ["constant.character.escape", "Escape"],
  int: ["constant.numeric.integer", "Number"],
  float: ["constant.numeric.float", "Float"],
  count: ["constant.numeric.count", "Count"],
  shared: ["variable.other.constant.shared", "Shared"],
  nil: ["constant.language.nil", "Nil"],
  symbol: ["constant.other.symbol", "Symbol"],
  closure: ["entity.name.function.closure", "Closure"],
  type: ["storage.type", "Type"],
  bracket: ["punctuation.section", "Bracket"],
  invalid: ["invalid.illegal", "CurlyQuote"],
};

/** Texts in which all that stands between « and » is of one kind. */
const MARKED = {
  header: [
    "«#3:2»",
    "«#»",
    "«#/obj/player.c»",
    "«#clone/user/user.c» // mine",
    "«#1:2 readable encoding=latin1»",
    "«#/my lib/a.c readable»",
    "// above\n«#dgd readable»",
  ],
  directive: ['«#struct» item = "item a.c #0 name"', "«#float» 1.5=1:60000000"],
  comment: ['a 1 «// "x" 2»', "«# a note»", 'a "x" «// "y"»'],
  blockComment: ['a «/* 1\n"b */» 2'],
  variable: [
    "«name» 1",
    '«b» b"x"',
    "«größe» 1",
    "«nil» 1",
    "«empty» ",
    'a "never closed\n«next» 1',
    'a "/* no comment"\n«next» 1',
    'a "C:\\"\n«next» 1',
    "a (//)\n«next» 1",
  ],
  member: ["a (<item> «name»: 1)", "a (<item>\n  «name» : 1)", 'a (*"/imp.c" «hp»: 7 *)'],
  struct: ["a (<«item»> name: 1)", "a (<«item#2»>)", '#struct «item#2» = "item a.c #0 name"'],
  string: ['a «"one\rtwo"»', 'a «"http://x “y” 😀"»', 'a «b"x"»', 'a "x" +\n  «"y"»', 'a (<<1>=«"item a.c #0 b"»,5,>)'],
  rawString: ['a «"say "hi" to 1"»', 'a «"C:\\"»', 'a «"the "key".\rOpen"»'],
  escape: ['a "x«\\"\\\\\\n\\x00\\u00f6\\U0001f600»y"', 'a ({"«\\\\»",})'],
  int: ["a «-17»", "a «0x1F»", "a «0b101»", "a «0o17»", 'a (["k":1;«2»,])', "a ([:«2»])", "a &(<1>,«1»..«2»)"],
  float: [
    "a «0x1.8p+0»",
    "a «-.5»",
    "a «1e3»",
    "a «1.500000000000e+00=1:60000000»",
    "a ([1|«2=400000000000»:7,])",
    "a «72.1=405206666666»",
  ],
  count: ["a ({«2|»1,2,})", "a ([«0|»])"],
  shared: ["a ({«<1>»=({}),«<1>»,})", "«<1>» = ({})", "a (<«<2>»,5,>)", "a «#1»", "a ([1|«#3»:«@2»,])"],
  nil: ["a ({1|«nil»,})", "a ({\n  «nil»\n})"],
  symbol: ["a «'name»", 'a «#1:»"name"', "a «#2:»({1,})", "a «'»({ 1 })", 'a ({\n«#1:»"name",\n})'],
  closure: [
    "a «#e:sizeof»",
    "a ({«#e:({»,«#e:,»,«#e:[<..>]»,«#e:>>=»,«#e:/»,})",
    "a ({«#s:größe»,«#v:x»,})",
    "a «#l:f|std/a.c-obj/b»",
    String.raw`a ({«#l:f|my\,lib/größe.c»,1,})`,
    "a «#c:inner:1:»({5,})",
  ],
  type: ["a «[int|string]»", "a ([«[<int|string>*]»:1,])", 'a «[object "/a.c"]»'],
  bracket: ["a «({»1,«})»", "a «(/»1,«/)»", 'a «(%»"t",«%)»', 'a «(*»"/a.c",«*)»', "a «&(»1,«)»", "a «([])»"],
  invalid: ["a «“»Aria«”»"],
};

/** Each text with the places, as line and index from 0, of the characters that must be of its kind. */
export const TOKENS = Object.entries(MARKED).flatMap(([kind, texts]) =>
  texts.map((marked) => {
    const places = [];
    let [line, index, isMarked] = [0, 0, false];
    for (const character of marked) {
      if ("«»".includes(character)) isMarked = character === "«";
      else if (character === "\n") [line, index] = [line + 1, 0];
      else {
        if (isMarked) places.push([line, index]);
        index += character.length;
      }
    }
    return { kind, marked, text: marked.replace(/[«»]/g, ""), places };
  }),
);

export const HEADERS = [
  "#3:2",
  "#0:0",
  "#3:2 // mine",
  "#/obj/player.c",
  "#/my lib/player.lpc",
  "#clone/user/user.c",
  "#3:2 readable",
  "#1:2 readable encoding=latin1",
  "#1:2\treadable  encoding=latin1",
  "#/obj/player.c readable",
  "#/obj/player readable",
  "#lpmud-escaped readable",
  "#dgd readable",
];

export const OTHER_FIRST_LINES = [
  "\x7fELF\x02\x01\x01",
  "#!/bin/sh",
  "#!/bin/run.c",
  "#/bin/sh",
  "#",
  "# player.c",
  "# not readable",
  "#include <ansi.h>",
  "#include /std/room.c",
  '#include"room.c"',
  "#define readable 1",
  "#pragma strict_types",
  "#1: first",
  'name "Aria"',
  "",
];
