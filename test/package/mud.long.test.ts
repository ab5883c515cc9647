import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import readline from "node:readline";
import { expect, onTestFinished, test, vi } from "vitest";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject, root } from "../support/repository.ts";
import { scratchPackage } from "../support/scratch.ts";

const linesOf = (input) => readline.createInterface({ input })[Symbol.asyncIterator]();

async function start({ at }) {
  const env = { ...process.env, NODE_NO_WARNINGS: "1", PORT: "0", SAVE_DIR: at("save") };
  const server = spawn(process.execPath, ["--import", "tsx", at("mud/server.ts")], {
    cwd: root,
    env,
    stdio: ["ignore", "pipe", "pipe"],
  });
  onTestFinished(() => server.kill("SIGKILL"));
  const log = linesOf(server.stdout);
  const port = Number(/\d+$/.exec((await log.next()).value)[0]);
  return {
    log,
    errors: linesOf(server.stderr),
    async logIn(name, password) {
      const socket = net.connect(port, "127.0.0.1");
      const answers = linesOf(socket);
      const say = async (line) => {
        socket.write(`${line}\r\n`);
        return (await answers.next()).value;
      };
      await answers.next();
      await say(name);
      return { say, greeting: await say(password) };
    },
    async stop(signal) {
      server.kill(signal);
      return (await once(server, "exit"))[0];
    },
  };
}

function mudFolder(files = {}) {
  const folder = scratchPackage(files);
  fs.cpSync(inProject("examples/mud"), folder.at("mud"), { recursive: true });
  return folder;
}

// As the example MUD of 0.1.0 saved it. The password is "secret".
const RELEASED = `#3:2
name "aria"
password "917f89f136de99d211d2960312bc2247:a859e06e8dce52b934b4f4cfc52404580516a1fc3cb863b9f93cdf43e19bb365"
room "forge"
inventory ({(<<1>="item player.c #0 name,weight","lamp",1,>),(<<1>,"sword",5,>),})
lastLogin 1798051686
`;

test("the example MUD keeps its items over a restart with a changed class", async () => {
  const folder = mudFolder();
  const first = await start(folder);
  const before = await first.logIn("aria", "secret");
  expect(before.greeting).toMatch(/inn.*lamp/);
  for (const line of ["take lamp", "east", "take sack", "put lamp in sack", "north"]) await before.say(line);
  expect(await before.say("take sword")).toBe("Taken.");
  expect(await before.say("put sack in sack")).toBe("It does not fit.");
  expect(await first.stop("SIGTERM")).toBe(0);

  const change = (file, from, to) => folder.write(file, folder.read(file).replace(from, to));
  change("mud/player.ts", "name: t.string", "value: t.int.default(7), $&");
  change("mud/items.ts", "class Item {", "$& value = 0;");
  change("mud/items.ts", "(weight ", `(value \${this.value}, weight `);
  const second = await start(folder);
  const { say, greeting } = await second.logIn("aria", "secret");
  expect(greeting).toMatch(/forge/);
  expect(await say("inventory")).toBe(
    "You carry sack (value 7, weight 1) holding [lamp (value 7, weight 1, lit)], sharp sword (value 7, weight 5).",
  );
  // An item leaves a bag by way of its holder.
  expect(await say("drop lamp")).toBe("Dropped.");
  expect(await say("inventory")).toContain("holding [nothing]");
  expect(await second.stop("SIGINT")).toBe(0);
  expect(folder.read("save/players/aria.o")).toContain("value,name,weight");
});

test("the example MUD opens what its first release saved", async () => {
  const folder = mudFolder({ "save/players/aria.o": RELEASED });
  const first = await start(folder);
  const { say, greeting } = await first.logIn("aria", "secret");
  expect(greeting).toMatch(/forge/);
  expect(await say("inventory")).toBe("You carry lamp (weight 1), sword (weight 5).");
  await say("drop lamp");
  expect(await first.stop("SIGTERM")).toBe(0);

  const again = await (await start(folder)).logIn("aria", "secret");
  expect(await again.say("inventory")).toBe("You carry sword (weight 5).");
});

test("the example MUD checks passwords, and fingers players who are away", async () => {
  const folder = mudFolder({ "save/players/aria.o": RELEASED, "save/players/cato.o": "" });
  const mud = await start(folder);
  expect((await mud.logIn("aria", "guess")).greeting).toBe("Wrong password.");
  const { say } = await mud.logIn("bran", "secret");
  expect(await say("finger Aria")).toBe("aria last logged in: Wed, 23 Dec 2026 18:48:06 GMT.");
  expect(await say("finger bran")).toMatch(/^bran last logged in: .* GMT/);
  expect(await say("finger dora")).toBe("Nobody has that name.");
  expect(await say("finger cato")).toBe("That savefile needs a wizard.");
  expect(await mud.stop("SIGTERM")).toBe(0);
  expect(folder.read("save/players/aria.o")).toBe(RELEASED);
});

test("the example MUD tells of a failed save at once", async () => {
  const folder = mudFolder();
  const mud = await start(folder);
  const { say } = await mud.logIn("aria", "secret");
  folder.write("save/players", "a file in the directory's place");
  await say("quit");
  expect((await mud.errors.next()).value).toMatch(/players\/aria.*ENOTDIR/);
  expect(await mud.stop("SIGTERM")).toBe(1);
});

test("in the example MUD two players trade, and a wizard's edit shows without a new login", async () => {
  const folder = mudFolder();
  const mud = await start(folder);
  const [aria, bran] = [await mud.logIn("aria", "secret"), await mud.logIn("bran", "secret")];
  await aria.say("take lamp");
  expect(await aria.say("give lamp to cato")).toBe("Nobody here has that name.");
  expect(await aria.say("give lamp to bran")).toBe("Given.");
  await vi.waitFor(() => expect(folder.read("save/players/bran.o")).toContain("lamp"), 10_000);

  await bran.say("east");
  expect(spawnLpcsave(["set", folder.at("save/players/bran.o"), "inventory.contents[0].weight", "9"]).status).toBe(0);
  expect((await mud.log.next()).value).toBe("players/bran: took the edit of inventory.contents[0].weight");
  expect(await bran.say("inventory")).toBe("You carry lamp (weight 9, lit).");
  expect(await bran.say("look")).toMatch(/square/);
  expect(await aria.say("inventory")).toBe("You carry nothing.");

  await mud.stop("SIGKILL");
  const again = await (await start(folder)).logIn("bran", "secret");
  expect(await again.say("inventory")).toBe("You carry lamp (weight 9, lit).");
});

test("in the example MUD an edit of a player's name does not send her saves to another's file", async () => {
  const folder = mudFolder();
  const mud = await start(folder);
  const [aria] = [await mud.logIn("aria", "secret"), await mud.logIn("bran", "secret")];
  await aria.say("take lamp");
  await aria.say("give lamp to bran");
  await vi.waitFor(() => expect(folder.read("save/players/bran.o")).toContain("lamp"), 10_000);
  expect(spawnLpcsave(["set", folder.at("save/players/aria.o"), "name", '"bran"']).status).toBe(0);
  await mud.log.next();
  expect(await mud.stop("SIGTERM")).toBe(0);
  expect(folder.read("save/players/aria.o")).toContain('name "aria"');
  expect(folder.read("save/players/bran.o")).toContain("lamp");
});
