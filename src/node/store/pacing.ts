// The store's reads block, and their promises resolve at once. A loop that awaits them would never let a timer run.
import { setImmediate } from "node:timers";

/** In milliseconds. */
const LONGEST_TURN = 5;

let turn: { start: number; ended: Promise<void> } | undefined;

/** Does the work at once. If the store has blocked the event loop for a while, the result waits until timers have run. */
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
    // The caller may be awaiting an earlier call that is delayed. An error that came sooner would count as unhandled.
    await turn?.ended;
    throw error;
  }
}
