// Runs editors/vim in the real Vim and Neovim, set up by the lines of docs/editors.md.
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { root } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { HEADERS, KINDS, OTHER_FIRST_LINES, SAMPLES, TOKENS } from "./cases.ts";
import { isInstalled, runEditor } from "./vim.ts";

const GROUPS = `map(getline(1, '$'), {row, line -> map(range(len(line)),
  {column -> synIDattr(synID(row + 1, column + 1, 1), 'name')})})`.replace("\n", "");

describe.for(["vim", "nvim"])("%s", (editor) => {
  const testIfInstalled = test.skipIf(!isInstalled(editor));

  /** Opens each file, and gives the value of a Vim expression there. */
  function inEach(files, expression, folder = scratch()) {
    for (const [name, content] of files) folder.write(name, content);
    const script = `for name in ${JSON.stringify(files.map(([name]) => name))}
      execute 'edit' fnameescape(name)
      call add(g:result, ${expression})
    endfor`;
    return runEditor(editor, folder, script);
  }

  testIfInstalled("knows a savefile by its first line, or by the ending .lpcsave", () => {
    const numbered = (lines, prefix, end) =>
      lines.map((line, index) => [`${prefix}${index}.o`, `${line}${end}a 1${end}`]);
    const ours = [
      ...numbered(HEADERS, "lf", "\n"),
      ...numbered(HEADERS, "crlf", "\r\n"),
      ["bom.o", "\ufeff#3:2\n"],
      ["aria.o.changed-20261221T155854Z", "#3:2\n"],
      ["aria.o.bak", "#3:2\n"],
      ["aria.o.1", "#3:2\n"],
      ["aria", "#3:2\n"],
      ["aria.o.lpcsave", 'name "Aria"\n'],
    ];
    const others = [...numbered(OTHER_FIRST_LINES, "other", "\n"), ["player.c", "#/obj/player.c\n"]];
    const types = inEach([...ours, ...others], "[name, &filetype]");
    expect(types.filter(([, type]) => type === "lpcsave").map(([name]) => name)).toEqual(ours.map(([name]) => name));
  });

  testIfInstalled("gives each kind of token its group", () => {
    const results = inEach(
      TOKENS.map(({ text }, index) => [`${index}.lpcsave`, `${text}\n`]),
      GROUPS,
    );
    for (const [index, { kind, marked, text, places }] of TOKENS.entries()) {
      const bytesBefore = (line, at) => Buffer.byteLength(text.split("\n")[line].slice(0, at));
      const groups = new Set(places.map(([line, at]) => results[index][line][bytesBefore(line, at)]));
      expect.soft([...groups], marked).toEqual([`lpcsave${KINDS[kind][1]}`]);
    }
  });

  testIfInstalled("marks no error in a frozen sample, and is in step at its end", () => {
    const results = inEach(
      SAMPLES.map(([, bytes], index) => [`${index}.lpcsave`, Buffer.concat([bytes, Buffer.from("last 1\n")])]),
      GROUPS,
    );
    for (const [index, [name]] of SAMPLES.entries()) {
      expect(results[index].flat(), name).not.toContain("lpcsaveCurlyQuote");
      expect(results[index].at(-1)[0], name).toBe("lpcsaveVariable");
    }
  });

  testIfInstalled("is in step after a string that runs past the last column it colours", () => {
    const text = `#3:2\nmail "${"line\\n".repeat(5000)}"\nlast 1\n`;
    expect(inEach([["a.o", text]], "synIDattr(synID(3, 1, 1), 'name')")).toEqual(["lpcsaveVariable"]);
  });

  testIfInstalled("colours what follows a long text in a mapping, with no error", () => {
    const long = ["你好，世界。天下", "QUJD"].flatMap((piece) =>
      ["", "[OOC ", "it's", "#l:"].map((start) => start + piece.repeat(5000)),
    );
    const files = long.map((text, index) => [`${index}.o`, `#/a.c\na (["k":"${text}","j":[int],])\nlast 1\n`]);
    const groups = "[synIDattr(synID(2, 10, 1), 'name'), synIDattr(synID(3, 1, 1), 'name')]";
    expect(inEach(files, groups)).toEqual(long.map(() => ["lpcsaveString", "lpcsaveVariable"]));
  });

  testIfInstalled("opens a block comment only where there is one", () => {
    const texts = [
      `mail "${"line\\n".repeat(2000)} ls /std/*"\n`,
      `history ({${'"abc",'.repeat(1000)}"ls /std/*",})\n`,
      `# see /save/*\n${"a 1\n".repeat(100)}`,
      `a 1 /* gone\n${"a 1\n".repeat(100)}`,
    ];
    const files = texts.map((text, index) => [`${index}.o`, `#3:2\n${text}last 1\n`]);
    const atTop = "synID(2, 1, 1) + synID(2, 3001, 1)";
    expect(inEach(files, `[${atTop}, synIDattr(synID(line('$'), 1, 1), 'name')][1]`)).toEqual([
      ...Array(3).fill("lpcsaveVariable"),
      "lpcsaveBlockComment",
    ]);
  });

  testIfInstalled("writes a driver's file back as it was, whatever its strings or an .editorconfig say", () => {
    const folder = scratch({ ".editorconfig": "[*]\ntrim_trailing_whitespace = true\nend_of_line = crlf\n" });
    const text = '#/a.c\nempty \nplan "one\rtwo \xd5\xc5"\nmail "x vim: set fileformat=dos: y"\n';
    inEach([["a.o", Buffer.from(text, "latin1")]], "execute('write')", folder);
    expect(folder.read("a.o", "latin1")).toBe(text);
  });
});

test("the npm package carries the files that the manual's lines load", () => {
  const packed = execFileSync("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], { cwd: root, stdio: "pipe" });
  const files = JSON.parse(packed.toString())[0].files.map(({ path }) => path);
  expect(files.filter((file) => file.startsWith("editors/")).sort()).toEqual(
    ["ftdetect", "ftplugin", "syntax"].map((folder) => `editors/vim/${folder}/lpcsave.vim`),
  );
});
