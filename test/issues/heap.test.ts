import v8 from "node:v8";
import { expect, test, vi } from "vitest";
import { HeapBudget } from "../../src/issues/heap.ts";

const MIB = 2 ** 20;

test("a heap budget gains the room of garbage that has been collected, and refuses once there is none", () => {
  const statistics = vi.spyOn(v8, "getHeapStatistics");
  const budget = new HeapBudget();
  const spend = (mebibytes, available) => {
    statistics.mockReturnValue({ total_available_size: available * MIB, heap_size_limit: 304 * MIB });
    budget.spend(mebibytes * MIB);
  };
  spend(8, 100);
  expect(() => spend(50, 240)).not.toThrow();
  expect(() => spend(100, 140)).toThrow("the heap limit of 256 MiB");
});
