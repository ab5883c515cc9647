// Node aborts when its heap is full, and that cannot be caught. So work that may fill the heap stops short of it.
import { fail } from "./error.js";

const MIB = 2 ** 20;
/** Work that takes less does not ask the engine. */
const SMALL = 8 * MIB;
/** The engine counts its young generation as available, but nothing can stay there. */
const YOUNG = 48 * MIB;

/** It allows half of what is free, since the values need the rest. Outside Node it allows everything. */
export class HeapBudget {
  private spent = 0;
  private most = SMALL;

  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent < this.most) return;
    const heap = globalThis.process?.getBuiltinModule?.("node:v8").getHeapStatistics();
    // Garbage counts as used until it is collected, so each allowance that runs out is worked out anew.
    this.most = heap ? (SMALL + this.spent + heap.total_available_size - YOUNG) / 2 : Infinity;
    if (!heap || this.spent < this.most) return;
    const limit = Math.round((heap.heap_size_limit - YOUNG) / MIB);
    fail("limit", `this text needs more than the heap limit of ${limit} MiB; Node's --max-old-space-size raises it`);
  }
}
