import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { build } from "esbuild";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject, readText, root } from "../support/repository.ts";
import { compile, scratch, scratchPackage } from "../support/scratch.ts";

const filesIn = (folder, ending) =>
  fs.readdirSync(inProject(folder), { recursive: true }).filter((name) => name.endsWith(ending));

test("the inferred types, the example MUD and the output of `lpcsave types` compile", { timeout: 120_000 }, () => {
  const generated = spawnLpcsave(["types", "obj/player.c"], { cwd: inProject("test/recordings/ldmud/mudlib") }).stdout;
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

test("a restore into a field that is narrower than its slot is deprecated, and no other", { timeout: 120_000 }, () => {
  const source = `import { defineProgram, restoreObject, t } from "lpc-save";
    import { openStore } from "lpc-save/node";
    const npc = defineProgram("npc.c", { name: t.string, hp: t.int });
    const store = openStore("save");
    const [narrow, wide] = [{ name: "", hp: 1 }, { name: "" as string | 0, mood: 1 }];
    restoreObject(npc, narrow, ""); // deprecated
    await store.restore("a", npc, narrow); // deprecated
    store.restoreSync("a", npc, narrow); // deprecated
    restoreObject(npc, wide, "");
    restoreObject(npc, npc.create(), "");
    restoreObject(npc, {}, "");
    await store.restore("a", npc, wide);
    store.restoreSync("a", npc, npc.create());`;
  const name = scratchPackage({ "use.ts": source }).at("use.ts");
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022 }),
    getScriptFileNames: () => [name],
    getScriptVersion: () => "1",
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ""),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const struck = service.getSuggestionDiagnostics(name).filter(({ reportsDeprecated }) => reportsDeprecated);
  const lines = source.split("\n");
  expect(struck.map(({ start }) => lines[source.slice(0, start).split("\n").length - 1])).toEqual(
    lines.filter((line) => line.endsWith("// deprecated")),
  );
  expect(service.getSemanticDiagnostics(name)).toEqual([]);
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

const SERVER = `import { defineProgram, t } from "lpc-save";
  import { openStore } from "lpc-save/node";
  const [program, state] = [defineProgram("p.c", { name: t.string }), {}];
  const store = openStore("save", { gzip: true, encoding: "gbk", dialect: "fluffos" });
  store.saveSync("a", program, { name: "张" });
  store.restoreSync("a", program, state);
  console.log(state.name);`;
// What lets any ES module bundle hold a CommonJS package.
const BANNER = 'import { createRequire as _r } from "node:module"; const require = _r(import.meta.url);';

test.each([
  ["cjs", "server.cjs", ""],
  ["esm", "server.mjs", BANNER],
])("a server bundled as %s has gzip and encodings, with nothing installed", async (format, name, js) => {
  const target = scratch();
  const { warnings, metafile } = await build({
    entryPoints: [scratchPackage({ "server.js": SERVER }).at("server.js")],
    outfile: target.at(name),
    bundle: true,
    platform: "node",
    format,
    banner: { js },
    metafile: true,
  });
  const { stdout, stderr } = spawnSync(process.execPath, [name], { cwd: target.directory, encoding: "utf8" });
  expect([warnings, stderr, stdout]).toEqual([[], "", "张\n"]);
  expect(gunzipSync(fs.readFileSync(target.at("save/a.o"))).toString("latin1")).toContain('"\xd5\xc5"');
  const packages = Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/([^/]+)/.exec(file)?.[1] ?? []);
  expect([...new Set(packages)].sort()).toEqual(["iconv-lite", "safer-buffer"]);
});

test("require() gives what import does, and loads no encodings", () => {
  const script = `const { openStore } = require("lpc-save/node"), { t } = require("lpc-save");
    Promise.all([import("lpc-save/node"), import("lpc-save")]).then(([node, core]) =>
      console.log(node.openStore === openStore, core.t === t, /iconv-lite/.test(Object.keys(require.cache))));`;
  const { directory } = scratchPackage({ "server.cjs": script });
  const { stdout } = spawnSync(process.execPath, ["server.cjs"], { cwd: directory, encoding: "utf8" });
  expect(stdout).toBe("true true false\n");
});

test("the command holds the packages that only it needs, and their licences come with it", () => {
  const { directory } = scratch({
    "lpcsave.cjs": readText("dist/lpcsave.cjs"),
    "lpcsave.json": '{ "ignore": ["bad*"] }',
    "good.o": "#3:2\nlevel 1\n",
    "bad.o": "#3:2\nlevel ({",
  });
  const { status, stderr } = spawnSync(process.execPath, ["lpcsave.cjs", "check", "."], {
    cwd: directory,
    encoding: "utf8",
  });
  expect(status, stderr).toBe(0);
  expect(Object.keys(JSON.parse(readText("package.json")).dependencies)).toEqual(["iconv-lite"]);
  for (const name of ["commander", "picomatch"])
    expect(readText("dist/lpcsave.licenses.txt")).toContain(readText("node_modules", name, "LICENSE").trim());
  expect(readText("dist/lpcsave.licenses.txt")).toContain("vscode-languageserver ");
  expect(readText("dist/lpcsave.cjs")).not.toContain("publishDiagnostics");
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

describe("installing", { timeout: 600_000 }, () => {
  /** The settings of the npm that runs these tests would reach the one under test. */
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name)),
  );

  function succeed(cwd, command, ...args) {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
    expect(status, stderr).toBe(0);
    return { stdout, stderr };
  }

  const install = (cwd, ...args) => succeed(cwd, "npm", "install", "--prefer-offline", "--no-audit", ...args);

  /** A scratch directory with a copy of the project's sources in `source`. */
  function withSources(...more) {
    const folder = scratch({ "user/package.json": "{}", "a.o": Buffer.from('#3:2\nname "\xd5\xc5"\n', "latin1") });
    for (const name of ["package.json", "package-lock.json", "tsconfig.json", "scripts", "grammar", "src", ...more])
      fs.cpSync(inProject(name), folder.at(`source/${name}`), { recursive: true });
    return folder;
  }

  /** Reading GBK needs the package's one dependency. */
  function expectToRun({ at, directory }, command) {
    expect(succeed(directory, at(command), "get", "a.o", "name", "--encoding", "gbk").stdout).toContain("张");
  }

  test("the tarball has no install script, and runs when installed locally or globally", () => {
    const folder = withSources("dist");
    const { at, read } = folder;
    fs.symlinkSync(inProject("node_modules"), at("source/node_modules"));
    const tarball = at(`source/${succeed(at("source"), "npm", "pack", "--silent").stdout.trim()}`);
    expect(read("source/package.json")).toBe(readText("package.json"));
    // Under --strict-allow-scripts, npm does not make the prefix.
    fs.mkdirSync(at("global/lib"), { recursive: true });
    for (const flags of [[], ["--global", "--prefix", at("global")]])
      expect(install(at("user"), "--strict-allow-scripts", ...flags, tarball).stderr).not.toMatch(/install.scripts/);
    fs.rmSync(at("source"), { recursive: true });
    expect(JSON.parse(read("user/node_modules/lpc-save/package.json")).scripts.prepare).toBeUndefined();
    expectToRun(folder, "user/node_modules/.bin/lpcsave");
    expectToRun(folder, "global/bin/lpcsave");
    succeed(at("user"), process.execPath, "-e", 'import("lpc-save"); import("lpc-save/node")');
  });

  test("a global install from a git URL leaves a command that runs", () => {
    const folder = withSources();
    const git = (...args) =>
      succeed(folder.at("source"), "git", "-c", "user.name=A", "-c", "user.email=a@example.org", ...args);
    git("init");
    git("add", ".");
    git("commit", "--no-gpg-sign", "-m", "Sources");
    install(
      folder.at("user"),
      "--global",
      "--prefix",
      folder.at("global"),
      `git+${pathToFileURL(folder.at("source"))}`,
    );
    expectToRun(folder, "global/bin/lpcsave");
  });
});
