// Runs examples/ranvier in the real Ranvier, set up by the lines of its README. `npm ci` in that folder installs it.
import fs from "node:fs";
import { createRequire } from "node:module";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject, readText } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const example = inProject("examples/ranvier");
const require = createRequire(`${example}/`);
const fromReadme = (language) => readText("examples/ranvier/README.md").split(`\`\`\`${language}\n`)[1].split("```")[0];

const ITEMS = {
  bag: { type: "CONTAINER" },
  purse: { type: "CONTAINER", maxItems: 3, closed: true },
  gem: { metadata: { cursed: false, owner: null, carats: 0.25 } },
  sword: { type: "WEAPON", metadata: { stats: { strength: 2 } } },
};

function gameFolder() {
  const folder = scratch({ "lpc-data-source.js": readText("examples/ranvier/lpc-data-source.js") });
  fs.symlinkSync(`${example}/node_modules`, folder.at("node_modules"));
  // An effect's age would differ from one serialize() to the next.
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  return folder;
}

/** What a game's start script does, with one small area in the place of its bundles. */
function boot({ directory }) {
  const ranvier = require("ranvier");
  const config = JSON.parse(fromReadme("json"));
  ranvier.Config.load(config);
  const managers = "AreaManager ItemManager PlayerManager QuestGoalManager RoomManager";
  const others = "AttributeFactory EffectFactory ItemFactory QuestFactory DataSourceRegistry EntityLoaderRegistry";
  const game = Object.fromEntries(`${managers} ${others}`.split(" ").map((name) => [name, new ranvier[name]()]));
  game.DataSourceRegistry.load(require, directory, config.dataSources);
  game.EntityLoaderRegistry.load(game.DataSourceRegistry, config.entityLoaders);
  game.PlayerManager.setLoader(game.EntityLoaderRegistry.get("players"));
  new Function("GameState", fromReadme("js"))(game);

  const area = new ranvier.Area(null, "town", { title: "Town" });
  game.AreaManager.addArea(area);
  game.RoomManager.addRoom(new ranvier.Room(area, { id: "inn", title: "Inn", description: "Smoky." }));
  for (const [id, details] of Object.entries(structuredClone(ITEMS))) {
    game.ItemFactory.setDefinition(`town:${id}`, { id, name: id, keywords: [id], ...details });
  }
  game.AttributeFactory.add("health", 100);
  game.EffectFactory.add("regen", { config: { name: "Regen", type: "regen", tickInterval: 3 } });
  game.EffectFactory.add("shield", {
    config: { name: "Shield", type: "shield", duration: 60_000 },
    state: { left: 5 },
  });
  game.QuestGoalManager.set("Visit", ranvier.QuestGoal);
  game.QuestFactory.add("town", "tour", { title: "Tour", goals: [{ type: "Visit", config: {} }] });

  const account = new ranvier.Account({ username: "Ann" });
  return {
    game,
    item(id) {
      const item = game.ItemFactory.create(area, `town:${id}`);
      item.hydrate(game);
      return item;
    },
    newPlayer(name) {
      const player = new ranvier.Player({ name, account, room: "town:inn", attributes: { health: 100 } });
      player.hydrate(game);
      return player;
    },
    async load(name) {
      const player = await game.PlayerManager.loadPlayer(game, account, name);
      player.hydrate(game);
      return player;
    },
  };
}

async function saveAria(folder) {
  const { game, item, newPlayer } = boot(folder);
  const aria = newPlayer("Aria");
  const [bag, purse] = [item("bag"), item("purse")];
  purse.addItem(item("gem"));
  bag.addItem(purse);
  aria.addItem(bag);
  aria.equip(item("sword"), "wield");
  aria.level = 7;
  aria.experience = 1250;
  aria.lowerAttribute("health", 12.5);
  aria.metadata = { pvp: true, muted: false, guild: null, deaths: 0, title: 'the "Größe"', waypoints: ["town:inn"] };
  for (const id of ["regen", "shield"]) aria.addEffect(game.EffectFactory.create(id));
  aria.questTracker.start(game.QuestFactory.create(game, "town:tour", aria));
  vi.advanceTimersByTime(1000);
  await game.PlayerManager.save(aria);
  return aria;
}

const firstIn = (holder) => [...holder.inventory.values()][0];

describe.skipIf(!fs.existsSync(`${example}/node_modules/ranvier`))("the data source for Ranvier", () => {
  test("brings a player back after a restart", async () => {
    const folder = gameFolder();
    const before = await saveAria(folder);
    const aria = await boot(folder).load("Aria");

    expect([aria.level, aria.experience, aria.getAttribute("health"), aria.room.title]).toEqual([7, 1250, 87.5, "Inn"]);
    expect(aria.metadata).toStrictEqual(before.metadata);
    expect(aria.inventory.serialize()).toStrictEqual(before.inventory.serialize());
    const gem = firstIn(firstIn(firstIn(aria)));
    expect(gem.metadata).toStrictEqual(ITEMS.gem.metadata);
    expect(gem.findCarrier()).toBe(aria);
    expect(aria.equipment.get("wield").serialize()).toStrictEqual(before.equipment.get("wield").serialize());
    expect(aria.effects.getByType("regen").remaining).toBe(Infinity);
    expect(aria.effects.getByType("shield")).toMatchObject({ remaining: 59_000, state: { left: 5 } });
    expect(aria.questTracker.isActive("town:tour")).toBe(true);
  });

  test("gives Ranvier what its own JSON file would", async () => {
    const folder = gameFolder();
    const before = await saveAria(folder);
    const fetched = await boot(folder).game.PlayerManager.loader.fetch("Aria");
    expect(fetched).toEqual(JSON.parse(JSON.stringify(before.serialize())));
  });

  test("lets lpcsave reach into the inventory and the metadata", async () => {
    const folder = gameFolder();
    await saveAria(folder);
    const run = (verb, ...args) => spawnLpcsave([verb, folder.at("data/player/Aria.o"), ...args]);
    const first = '["items"][0][1]';
    const gem = `inventory${first}["inventory"]${first}["inventory"]${first}`;

    expect(run("get", `inventory${first}["name"]`).stdout).toBe('"bag"\n');
    expect(run("set", `${gem}["metadata"]["cursed"]`, "'true").status).toBe(0);
    expect(run("set", 'metadata["pvp"]', "'false").status).toBe(0);
    const aria = await boot(folder).load("Aria");
    expect(firstIn(firstIn(firstIn(aria))).getMeta("cursed")).toBe(true);
    expect(aria.getMeta("pvp")).toBe(false);
  });

  test("saves a player who has put the last item away", async () => {
    const folder = gameFolder();
    const { game, newPlayer, item } = boot(folder);
    const [aria, sword] = [newPlayer("Aria"), item("sword")];
    aria.addItem(sword);
    aria.removeItem(sword);
    expect(aria.serialize().inventory).toBe(null);
    await game.PlayerManager.save(aria);
    expect((await boot(folder).load("Aria")).inventory.size).toBe(0);
  });

  test("knows which names are taken", async () => {
    const folder = gameFolder();
    const { game, newPlayer, load } = boot(folder);
    expect(await game.PlayerManager.loader.hasData()).toBe(false);
    await game.PlayerManager.save(newPlayer("Aria"));

    expect(await game.PlayerManager.loader.hasData()).toBe(true);
    expect(["Aria", "Bran"].map(game.PlayerManager.exists)).toEqual([true, false]);
    await expect(load("Bran")).rejects.toThrow("no player named Bran");
  });

  test("refuses a field that it would lose", async () => {
    const { game, newPlayer } = boot(gameFolder());
    const data = { ...newPlayer("Aria").serialize(), race: "elf" };
    await expect(game.PlayerManager.loader.update("Aria", data)).rejects.toThrow("race is not declared in player.c");
  });
});
