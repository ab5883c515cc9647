// The store's reads block, and their promises resolve at once. A loop that awaits them would never let a timer run.
import { setImmediate } from "node:timers";

/** In milliseconds. */
const LONGEST_TURN = 5;

let turn: { start: number; ended: Promise<void> } | undefined;

/** Does the work now. Its outcome waits for the event loop if the store has kept that from turning for a while. */
export async function paced<T>(work: () => T | Promise<T>): Promise<T> {
  turn ??= {
    start: performance.now(),
    ended: new Promise((resolve) =>
      setImmediate(() => {
        turn = undefined;
        resolve();
      }),
    ),
  };
  try {
    const result = await (async () => work())();
    if (turn && performance.now() - turn.start > LONGEST_TURN) await turn.ended;
    return result;
  } catch (error) {
    // The caller may first await another call, which is held. An error that came sooner would count as unhandled.
    await turn?.ended;
    throw error;
  }
}
