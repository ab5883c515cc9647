// `npm run test:long` passes `--mode long`.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const LONG = "test/**/*.long.test.ts";
const PROPERTIES = "test/**/{properties,generated}.test.ts";

// Node parses extra certificates whenever it starts. The tests start it hundreds of times, and none uses TLS.
process.env.NODE_EXTRA_CA_CERTS = "";

const quick = { include: ["test/**/*.test.ts"], exclude: [LONG], testTimeout: 60_000 };
const long = { include: [LONG, PROPERTIES], env: { RUNS: process.env.RUNS ?? "10" }, testTimeout: 600_000 };

const inProject = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const { version } = JSON.parse(fs.readFileSync(inProject("package.json"), "utf8"));

// Vitest would compile a `--script` module in its own way, and keep it for later commands. Node must load it instead.
const scriptsLoadedByNode = {
  name: "scripts loaded by Node",
  transform(code, file) {
    const computedImport = /\bawait import\((?!")/g;
    if (!/\/src\/(?:node|cli)\//.test(file) || !computedImport.test(code)) return;
    return { code: code.replace(computedImport, "await globalThis.importAfresh("), map: null };
  },
};

export default defineConfig(({ mode }) => ({
  root: inProject(""),
  define: { VERSION: JSON.stringify(version) },
  plugins: [scriptsLoadedByNode],
  test: {
    ...(mode === "long" ? long : quick),
    // Loading src/ anew for each file would take longer than most files' tests.
    isolate: false,
    // A command changes the working directory, which a thread cannot do.
    pool: "forks",
    restoreMocks: true,
    maxWorkers: "100%",
  },
}));
