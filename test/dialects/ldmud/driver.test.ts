// The real driver judges what we write. Set $LDMUD to its binary to run these.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { plainValues, program, SEEDED, STRUCTS } from "../../support/arbitraries.ts";
import { LDMUD, runOnLdmud } from "../../support/drivers.ts";

const idsIn = (savefile) => savefile.replace(/"(?:[^"\\]|\\.)*"/g, "").match(/<\d+>/g)?.length;

describe.skipIf(!LDMUD)("LDMud", () => {
  test.each([0, 1, 2, 3])("restores what we save in format %i, and saves the same", { timeout: 300_000 }, (format) => {
    // The driver takes the 31 bits of an old float, and its arithmetic has no -0.
    const survives = (float) =>
      !Object.is(float, -0) && (format >= 2 || (Math.abs(float) < 2 ** 20 && Number.isInteger(float * 1024)));
    const floatsIn = (saved) =>
      saved.match(/-?0x[\da-f.]+p[+-]\d+/g)?.map((float) => Number(lpc.restoreValue(float))) ?? [];
    const warnsOf = (value) => {
      const warnings = [];
      lpc.saveValue(value, { format, onWarning: ({ message }) => warnings.push(message) });
      return warnings.some((message) => message.includes("cannot read it back"));
    };
    const usable = plainValues.filter((value) => floatsIn(lpc.saveValue(value)).every(survives) && !warnsOf(value));
    const ours = fc.sample(usable, SEEDED).map((v) => lpc.saveObject(program, { v }, { format }));
    const files = {
      ...ours,
      "random.c": `#pragma rtt_checks\n${STRUCTS} mixed v; string again(string s) { restore_object(s); return save_object(${format}); }`,
    };
    const theirs = runOnLdmud(
      files,
      `foreach (int n: ${ours.length}) put("" + n, load_object("/random")->again(read_file("/" + n)));`,
    );
    for (const [index, saved] of ours.entries()) {
      expect(lpc.diffSavefiles(lpc.readSavefile(saved), lpc.readSavefile(theirs[index])), saved).toEqual([]);
      expect(idsIn(theirs[index]), saved).toBe(idsIn(saved));
    }
  });

  test("lays out inherited variables as we do", { timeout: 300_000 }, () => {
    const variable = fc.tuple(
      fc.constantFrom("", "", "private", "private", "nosave", "protected", "public"),
      fc.constantFrom("a", "b", "c", "d"),
    );
    const inherit = fc.tuple(
      fc.constantFrom(
        "",
        "",
        "virtual",
        "virtual",
        "private variables",
        "nosave variables",
        "nosave variables virtual",
      ),
      fc.nat(),
    );
    const source = fc.tuple(
      fc.array(inherit, { maxLength: 2 }),
      fc.uniqueArray(variable, { selector: ([, name]) => name, maxLength: 3 }),
    );
    const files = {};
    for (const [family, programs] of fc.sample(fc.array(source, { minLength: 4, maxLength: 4 }), SEEDED).entries()) {
      for (const [index, [inherits, variables]] of programs.entries()) {
        const bases =
          index === 0 ? [] : inherits.map(([words, base]) => `${words} inherit "/p${family}_${base % index}";`);
        const own = variables.map(([words, name]) => `${words} int ${name} = ${index + 1};`);
        files[`p${family}_${index}.c`] = [...bases, ...own, "string saved() { return save_object(); }"].join("\n");
      }
    }
    const names = Object.keys(files);
    const theirs = runOnLdmud(
      { ...files, names: names.join(" ") },
      'foreach (string n: explode(read_file("/names"), " ")) catch(put(n, load_object(n)->saved()); nolog);',
    );
    expect(Object.keys(theirs).length).toBeGreaterThan(names.length / 2);
    for (const name of names.filter((compiled) => compiled in theirs)) {
      const ours = lpc.parseProgram(files[name], { name, readFile: (path) => files[path] });
      const family = ours.lineage.map((base) => `// ${base.name}\n${files[base.name]}`).join("\n");
      expect(lpc.saveObject(ours, ours.create()), family).toBe(theirs[name]);
    }
  });

  test("fails on the readable form before it has changed a variable", () => {
    const readable = lpc.saveObject(lpc.parseProgram("int level;"), { level: 9 }, { style: "readable" });
    const files = {
      readable,
      "p.c": 'int level = 1; string attempt(string s) { return !!catch(restore_object(s); nolog) + " " + level; }',
    };
    expect(runOnLdmud(files, 'put("result", load_object("/p")->attempt(read_file("/readable")));').result).toBe("1 1");
  });
});
