import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import readline from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { inProject, root } from "../support/repository.ts";
import { scratchPackage } from "../support/scratch.ts";

const linesOf = (input) => readline.createInterface({ input })[Symbol.asyncIterator]();

async function start({ at }) {
  const env = { ...process.env, PORT: "0", SAVE_DIR: at("save") };
  const server = spawn(process.execPath, ["--import", "tsx", at("mud/server.ts")], {
    cwd: root,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => server.kill("SIGKILL"));
  const port = Number(/\d+$/.exec((await linesOf(server.stdout).next()).value)[0]);
  const socket = net.connect(port, "127.0.0.1");
  const answers = linesOf(socket);
  await answers.next();
  return {
    async say(line) {
      socket.write(`${line}\r\n`);
      return (await answers.next()).value;
    },
    async stop(signal) {
      server.kill(signal);
      return (await once(server, "exit"))[0];
    },
  };
}

test("the example MUD keeps an item over a restart with a changed struct", { timeout: 60_000 }, async () => {
  const folder = scratchPackage();
  fs.cpSync(inProject("examples/mud"), folder.at("mud"), { recursive: true });

  const first = await start(folder);
  await first.say("aria");
  expect(await first.say("secret")).toMatch(/inn.*lamp/);
  expect(await first.say("take lamp")).toBe("Taken.");
  expect(await first.say("east")).toMatch(/square/);
  expect(await first.stop("SIGTERM")).toBe(0);

  folder.write(
    "mud/player.ts",
    folder.read("mud/player.ts").replace('"item", {', '"item", { value: t.int.default(7),'),
  );
  const second = await start(folder);
  await second.say("aria");
  expect(await second.say("secret")).toMatch(/square/);
  expect(await second.say("inventory")).toBe("You carry lamp (value 7, weight 1).");
  expect(await second.stop("SIGINT")).toBe(0);
  expect(folder.read("save/players/aria.o")).toContain("value,name,weight");
});
