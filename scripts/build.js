// Installs and builds whatever is missing or stale, so that every npm script works alone on a fresh clone.
// It writes to standard error only: standard output belongs to the command that follows.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { npm, run } from "./run.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const COMMAND = "dist/lpcsave.cjs";
const SERVER = "dist/lpcsave-lsp.cjs";
const GLOBS = "node/mudlib/globs";
const LICENCES = "dist/lpcsave.licenses.txt";
const PARSERS = [
  {
    grammar: "savefile",
    into: "src/text/grammar",
    allowedStartRules: ["File", "SingleValue", "Unfolded", "Path", "Condition"],
  },
  { grammar: "lpc", into: "src/lpc", allowedStartRules: ["Program", "Condition", "ExactType"] },
];

function isStale() {
  if (![COMMAND, ...PARSERS.map(({ into }) => `${into}/generated`)].every((path) => fs.existsSync(path))) return true;
  const built = fs.statSync(COMMAND).mtimeMs;
  const within = (folder) => fs.readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`);
  const inputs = ["package.json", "tsconfig.json", "scripts/build.js", ...within("src"), ...within("grammar")];
  return inputs.some((path) => fs.statSync(path).mtimeMs > built);
}

async function generateParsers() {
  const { default: peggy } = await import("peggy");
  for (const { grammar, into, allowedStartRules } of PARSERS) {
    const grammarSource = `grammar/${grammar}.peggy`;
    const options = { output: "source", format: "es", grammarSource, allowedStartRules };
    const parser = peggy.generate(fs.readFileSync(grammarSource, "utf8"), options);
    fs.mkdirSync(`${into}/generated`, { recursive: true });
    fs.writeFileSync(`${into}/generated/${grammar}.ts`, `// @ts-nocheck\n${parser}`);
  }
}

function licencesOf(bundledFiles) {
  const folders = new Set(bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
    const licence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled into the command, but has no licence file`);
    return `${name} ${version}\n\n${fs.readFileSync(`${folder}/${licence}`, "utf8").trim()}\n`;
  });
  return [
    "lpcsave.cjs and lpcsave-lsp.cjs include these packages. node/mudlib/globs.js includes picomatch.\n",
    ...notices,
  ].join("\n----\n\n");
}

// One file, because loading each module by itself would double the command's start-up time.
// What only the command needs is a development dependency and goes into it, so an embedder does not install that.
async function bundleCommand() {
  const { build } = await import("esbuild");
  const { version, dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));
  const common = {
    bundle: true,
    minify: true,
    external: Object.keys(dependencies),
    metafile: true,
    platform: "node",
    target: "node20",
    define: { VERSION: JSON.stringify(version) },
  };
  // The language server is a file of its own, so that no other command pays for loading it.
  const serverApart = {
    name: "server apart",
    setup: ({ onResolve }) =>
      onResolve({ filter: /\/lsp\/server\.js$/ }, () => ({ path: SERVER.replace("dist", "."), external: true })),
  };
  await build({ ...common, entryPoints: [`src/${GLOBS}.ts`], outfile: `dist/${GLOBS}.js`, format: "esm" });
  const server = await build({ ...common, entryPoints: ["src/lsp/server.ts"], outfile: SERVER });
  const command = await build({
    ...common,
    entryPoints: ["src/cli/bin.ts"],
    outfile: COMMAND,
    plugins: [serverApart],
    banner: { js: "#!/usr/bin/env node" },
  });
  fs.writeFileSync(LICENCES, licencesOf([server, command].flatMap(({ metafile }) => Object.keys(metafile.inputs))));
  fs.chmodSync(COMMAND, 0o755);
}

if (!fs.existsSync("node_modules/peggy")) npm("ci", "--include=dev", "--no-global", "--location=project");
if (isStale()) {
  fs.rmSync("dist", { recursive: true, force: true });
  await generateParsers();
  run(process.execPath, ["node_modules/typescript/bin/tsc"]);
  fs.copyFileSync("src/node/load-iconv.cjs", "dist/node/load-iconv.cjs");
  await bundleCommand();
}
