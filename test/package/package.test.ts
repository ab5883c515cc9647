import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { lpcsave } from "../support/processes.ts";
import { inProject, readText, root } from "../support/repository.ts";
import { compile, scratchPackage } from "../support/scratch.ts";

const filesIn = (folder, ending) =>
  fs.readdirSync(inProject(folder), { recursive: true }).filter((name) => name.endsWith(ending));

test("the inferred types, the example MUD and the output of `lpcsave types` compile", { timeout: 120_000 }, () => {
  const generated = lpcsave(["types", "obj/player.c"], { cwd: inProject("test/recordings/ldmud/mudlib") }).stdout;
  const use = `import { loadProgram } from "lpc-save/node";
    const { wielded } = loadProgram<PlayerState>("player.c").create();
    export const name: string | 0 = wielded && wielded.name;`;
  const folder = scratchPackage({
    "inferred.ts": readText("test/package/inferred-types.ts"),
    "generated.ts": generated + use,
  });
  fs.cpSync(inProject("examples/mud"), folder.at("mud"), { recursive: true });
  expect(compile(folder, ["--noEmit", "inferred.ts", "generated.ts", "mud/server.ts"])).toBe("");
});

test("lpc-save imports nothing from Node, no dependency and no command", async () => {
  const { metafile } = await build({
    entryPoints: ["dist/index.js"],
    absWorkingDir: root,
    bundle: true,
    platform: "browser",
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((file) => !/^dist\/(?!node|cli)/.test(file))).toEqual([]);
});

test("the declarations hold no any", () => {
  const withAny = filesIn("dist", ".d.ts").filter((file) =>
    /[:<|,]\s*any\b/.test(readText("dist", file).replace(/\/\*.*?\*\//gs, "")),
  );
  expect(withAny.filter((file) => !file.includes("generated"))).toEqual([]);
});

test("npm start shows an old savefile restored under new declarations", () => {
  const { stdout } = spawnSync(process.execPath, ["examples/start.js"], { cwd: root, encoding: "utf8" });
  expect(stdout).toMatch(/ignored: +hunger, thing.colour.*title "the Wayfarer"/s);
});
