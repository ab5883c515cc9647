// A small MUD on 127.0.0.1. Start it with `npm run mud`, and play with `telnet 127.0.0.1 4000`.
import net from "node:net";
import readline from "node:readline";
import { openStore } from "lpc-save/node";
import { hashPassword, isPassword } from "./password.js";
import { type Player, player } from "./player.js";
import { obey } from "./world.js";

const { PORT = "4000", SAVE_DIR = "examples/mud/save", AUTOSAVE_SECONDS = "30" } = process.env;

const report = (error: unknown): void => console.error(error instanceof Error ? error.message : error);

const store = openStore(SAVE_DIR, {
  backups: 2,
  exclusive: true,
  followEdits: true,
  onEdit: takeEdit,
  onError: report,
  onKeptAside: ({ file, keptAs, reason }) => console.warn(`${file} (${reason}) was kept as ${keptAs}`),
});
const online = new Map<string, Player>();
let isStopping = false;

const isName = (name: string): boolean => /^[a-z]{2,16}$/.test(name);

/** One commit, so that a crash in the middle of a trade can neither lose the item nor double it. */
function save(...states: Player[]): void {
  store.saveAll(states.map((state) => ({ name: `players/${state.name}`, program: player, state })));
}

/** A wizard has changed a savefile. A player who is online gets the change at once. */
async function takeEdit(file: string): Promise<void> {
  const name = file.slice("players/".length);
  const state = online.get(name);
  if (!state) return;
  const refreshing = store.refresh(file, player, state);
  // The name says where the state is saved, so an edit may not change it. The merge is done by now.
  state.name = name;
  const result = await refreshing.catch(report);
  if (result?.conflicts.length) console.warn(`${file}: the game has changed ${result.conflicts.join(", ")} too`);
  else if (result) console.log(`${file}: took the edit of ${result.changed.join(", ")}`);
}

function give(giver: Player, line: string): string {
  const [, noun = "", ...rest] = line.toLowerCase().split(/\s+/);
  const [item, taker] = [giver.inventory.find(noun), online.get(rest.at(-1) ?? "")];
  if (!item) return "You carry no such thing.";
  if (!taker || taker === giver || taker.room !== giver.room) return "Nobody here has that name.";
  item.moveTo(taker.inventory);
  save(giver, taker);
  return "Given.";
}

/** Reads a savefile for someone who may not be its owner, so it does not count as a restore. */
function peek(name: string): Player | undefined {
  const state = player.create();
  return store.peekSync(`players/${name}`, player, state) && state;
}

/** The player, or the reason for turning them away. */
function logIn(name: string, password: string): Player | string {
  if (!isName(name)) return "A name has 2 to 16 letters.";
  if (online.has(name)) return "You are playing already.";
  const state = player.create();
  try {
    const known = peek(name);
    if (known && !isPassword(password, known.password)) return "Wrong password.";
    if (!store.restoreSync(`players/${name}`, player, state)) state.password = hashPassword(password);
  } catch (error) {
    report(error);
    return "Your savefile needs a wizard. It has not been touched.";
  }
  return { ...state, name, lastLogin: new Date() };
}

function finger(name: string): string {
  try {
    const state = isName(name) ? (online.get(name) ?? peek(name)) : undefined;
    return state ? `${name} last logged in: ${state.lastLogin?.toUTCString() ?? "never"}.` : "Nobody has that name.";
  } catch (error) {
    report(error);
    return "That savefile needs a wizard.";
  }
}

function serve(socket: net.Socket): void {
  const send = (text: string): boolean => socket.write(`${text}\r\n`);
  let name: string | undefined;
  let state: Player | undefined;

  function hear(line: string): void {
    if (isStopping || !socket.writable) return;
    if (state && line === "quit") socket.end("Goodbye.\r\n");
    else if (state && /^finger\b/.test(line)) send(finger(line.slice("finger".length).trim().toLowerCase()));
    else if (state && /^give\b/.test(line)) send(give(state, line));
    else if (state) send(obey(state, line));
    else if (name === undefined) {
      name = line.toLowerCase();
      send("Password?");
    } else {
      const result = logIn(name, line);
      if (typeof result === "string") socket.end(`${result}\r\n`);
      else {
        state = result;
        online.set(name, state);
        send(obey(state, "look"));
      }
    }
  }

  send("Name?");
  readline
    .createInterface({ input: socket })
    .on("line", (line) => hear(line.trim()))
    .on("error", report);
  socket.on("error", () => socket.destroy());
  socket.on("close", () => {
    if (state && !isStopping && online.delete(state.name)) save(state);
  });
}

async function stop(): Promise<void> {
  if (isStopping) return;
  isStopping = true;
  save(...online.values());
  const status = await store.close().then(
    () => 0,
    () => 1,
  );
  process.exit(status);
}

setInterval(() => isStopping || save(...online.values()), 1000 * Number(AUTOSAVE_SECONDS));
process.on("SIGINT", stop).on("SIGTERM", stop);
const server = net.createServer(serve).listen(Number(PORT), "127.0.0.1", () => {
  console.log(`Listening on 127.0.0.1:${(server.address() as net.AddressInfo).port}`);
});
