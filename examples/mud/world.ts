import { type Item, item, type Player } from "./player.js";

interface Room {
  description: string;
  exits: Map<string, string>;
  items: Item[];
}

function room(description: string, exits: Record<string, string>, ...items: Item[]): Room {
  return { description, exits: new Map(Object.entries(exits)), items };
}

const inn = room("A low, smoky inn.", { east: "square" }, item.create({ name: "lamp", weight: 1 }));
const rooms = new Map([
  ["inn", inn],
  ["square", room("The town square.", { west: "inn", north: "forge" }, item.create({ name: "rope", weight: 2 }))],
  ["forge", room("A forge, still warm.", { south: "square" }, item.create({ name: "sword", weight: 5 }))],
]);

function describe({ name, ...details }: Item): string {
  return `${name} (${Object.entries(details)
    .map(([key, value]) => `${key} ${value}`)
    .join(", ")})`;
}

function list(items: Item[]): string {
  return items.map(describe).join(", ") || "nothing";
}

function move(name: string, from: Item[], to: Item[]): boolean {
  const index = from.findIndex((candidate) => candidate.name === name);
  if (index >= 0) to.push(...from.splice(index, 1));
  return index >= 0;
}

/** Carries out one line that a player typed, and gives the answer. */
export function obey(player: Player, line: string): string {
  const [verb = "", noun = ""] = line.toLowerCase().split(/\s+/);
  const here = rooms.get(player.room) ?? inn;
  const destination = here.exits.get(verb);
  if (destination) {
    player.room = destination;
    return obey(player, "look");
  }
  switch (verb) {
    case "look":
      return `${here.description} Exits: ${[...here.exits.keys()].join(", ")}. You see ${list(here.items)}.`;
    case "inventory":
      return `You carry ${list(player.inventory)}.`;
    case "take":
      return move(noun, here.items, player.inventory) ? "Taken." : "That is not here.";
    case "drop":
      return move(noun, player.inventory, here.items) ? "Dropped." : "You do not have that.";
    default:
      return "Try look, an exit, take, drop, inventory or quit.";
  }
}
