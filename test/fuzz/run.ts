// npm run fuzz -- [COUNT] [SEED]. The inputs run in a worker, so that a hang can be seen from outside.
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { check } from "./checks.ts";
import { inputNumber } from "./inputs.ts";

const HANG_SECONDS = 20;
const MOST_FINDINGS = 20;

function work({ count, seed, progress }) {
  for (let number = 0; number < count; number++) {
    Atomics.store(progress, 0, number);
    try {
      check(inputNumber(seed, number));
    } catch (error) {
      parentPort.postMessage({ number, cause: String(error.stack).slice(0, 600) });
    }
  }
}

function supervise([count = 20_000, seed = 1]) {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  // A worker does not inherit the loader for TypeScript.
  const start = `import("tsx/esm/api").then(({ register }) => (register(), import(${JSON.stringify(import.meta.url)})))`;
  const worker = new Worker(start, {
    eval: true,
    workerData: { count, seed, progress },
    resourceLimits: { maxOldGenerationSizeMb: 512 },
  });
  let findings = 0;
  const report = ({ number, cause }) => {
    const { kind, text } = inputNumber(seed, number);
    if (++findings <= MOST_FINDINGS) console.log(`input ${number} (${kind}): ${JSON.stringify(text)}\n${cause}\n`);
  };

  let lastSeen = -1;
  const watchdog = setInterval(() => {
    if (progress[0] === lastSeen) {
      report({ number: lastSeen, cause: `it hung for ${HANG_SECONDS} seconds` });
      worker.terminate();
    }
    lastSeen = progress[0];
  }, 1000 * HANG_SECONDS);

  worker.on("message", report).on("error", (error) => report({ number: progress[0], cause: error.stack }));
  worker.on("exit", () => {
    clearInterval(watchdog);
    console.log(`${progress[0] + 1} inputs with seed ${seed}, ${findings} findings`);
    process.exitCode = findings > 0 ? 1 : 0;
  });
}

if (isMainThread) supervise(process.argv.slice(2).map(Number));
else work(workerData);
