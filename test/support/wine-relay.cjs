// Runs on Windows's Node, and gives each job real Windows pipes: those that Wine inherits from Linux fail `fstat`.
// It reads a list of jobs from a JSON file, and puts their results in its place.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");

/** A job has either `args` for Node, or a `line` for cmd.exe. */
async function run({ args, line, env, input, closesOutput }) {
  const options = { env: { ...process.env, ...env } };
  const child = line ? spawn(line, { ...options, shell: true }) : spawn(process.execPath, args, options);
  const result = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      result[name] += text;
    });
  if (closesOutput) child.stdout.once("data", () => child.stdout.destroy());
  child.stdin.end(input);
  const [status] = await once(child, "close");
  return { status, ...result };
}

async function relay(file) {
  const results = [];
  for (const job of JSON.parse(fs.readFileSync(file, "utf8"))) results.push(await run(job));
  fs.writeFileSync(file, JSON.stringify(results));
}

relay(process.argv[2]);
