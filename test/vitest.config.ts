// `npm run test:long` passes `--mode long`.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const LONG = "test/**/*.long.test.ts";
const PROPERTIES = "test/**/{properties,generated}.test.ts";

// Node parses extra certificates whenever it starts. The tests start it hundreds of times, and none uses TLS.
process.env.NODE_EXTRA_CA_CERTS = "";

const quick = { include: ["test/**/*.test.ts"], exclude: [LONG], testTimeout: 60_000 };
const long = { include: [LONG, PROPERTIES], env: { RUNS: process.env.RUNS ?? "10" }, testTimeout: 600_000 };

export default defineConfig(({ mode }) => ({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    ...(mode === "long" ? long : quick),
    // Loading src/ anew for each file would take longer than most files' tests.
    isolate: false,
    restoreMocks: true,
    maxWorkers: "100%",
  },
}));
