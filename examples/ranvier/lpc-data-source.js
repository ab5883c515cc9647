// Keeps Ranvier's players as LPC savefiles. README.md has the lines for ranvier.json.
const fs = require("node:fs");
const path = require("node:path");
const { defineProgram, t } = require("lpc-save");
const { openStore } = require("lpc-save/node");

// What Player.serialize() gives. Ranvier counts on JSON's rules, which drop undefined and make Infinity null.
const player = defineProgram("player.c", {
  name: t.string.nonZero(),
  account: t.string.optional(),
  password: t.string.optional(),
  role: t.int,
  level: t.int.default(1),
  experience: t.float,
  room: t.string.nonZero().required(),
  prompt: t.string.optional(),
  attributes: t.record(t.jsonLike),
  effects: t.array(t.jsonLike).nonZero(),
  quests: t.record(t.jsonLike),
  inventory: t.record(t.jsonLike).nullable(), // null once the last item is gone
  equipment: t.record(t.jsonLike).nullable(),
  metadata: t.record(t.jsonLike),
});

module.exports = class LpcDataSource {
  constructor({ path: directory = "data/player", ...options }, rootPath) {
    this.directory = path.resolve(rootPath, directory);
    this.store = openStore(this.directory, { exact: true, ...options });
  }

  async hasData() {
    return (await this.store.list()).length > 0;
  }

  /** For PlayerManager.exists, which cannot wait. */
  has(name) {
    return fs.existsSync(path.join(this.directory, `${name}.o`));
  }

  async fetch(_config, name) {
    const data = player.create();
    if (!(await this.store.restore(name, player, data))) throw new Error(`There is no player named ${name}`);
    return data;
  }

  async update(_config, name, data) {
    await this.store.save(name, player, data);
  }
};
