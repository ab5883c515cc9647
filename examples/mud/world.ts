import { Bag, Item, Weapon } from "./items.js";
import type { Player } from "./player.js";

interface Room {
  description: string;
  exits: Map<string, string>;
  floor: Bag;
}

function room(description: string, exits: Record<string, string>, ...items: Item[]): Room {
  return { description, exits: new Map(Object.entries(exits)), floor: new Bag("floor", 0, items) };
}

const inn = room("A low, smoky inn.", { east: "square" }, new Item("lamp", 1, { lit: true, owner: null }));
const rooms = new Map([
  ["inn", inn],
  ["square", room("The town square.", { west: "inn", north: "forge" }, new Item("rope", 2), new Bag("sack", 1))],
  ["forge", room("A forge, still warm.", { south: "square" }, new Weapon("sword", 5, "sharp"))],
]);

function move(item: Item | undefined, to: Item | undefined, answer: string): string {
  if (!item || !to) return "You find no such thing.";
  if (!(to instanceof Bag) || to === item || (item instanceof Bag && to.isWithin(item))) return "It does not fit.";
  item.moveTo(to);
  return answer;
}

/** Carries out one line that a player typed, and gives the answer. */
export function obey(player: Player, line: string): string {
  const [verb = "", noun = "", ...rest] = line.toLowerCase().split(/\s+/);
  const { inventory } = player;
  const here = rooms.get(player.room) ?? inn;
  const destination = here.exits.get(verb);
  if (destination) {
    player.room = destination;
    return obey(player, "look");
  }
  switch (verb) {
    case "look":
      return `${here.description} Exits: ${[...here.exits.keys()].join(", ")}. You see ${here.floor.list()}.`;
    case "inventory":
      return `You carry ${inventory.list()}.`;
    case "take":
      return move(here.floor.find(noun) ?? inventory.find(noun), inventory, "Taken.");
    case "drop":
      return move(inventory.find(noun), here.floor, "Dropped.");
    case "put":
      return move(inventory.find(noun), inventory.find(rest.at(-1) ?? ""), "Done.");
    default:
      return "Try look, an exit, take, drop, put, give, inventory, finger or quit.";
  }
}
