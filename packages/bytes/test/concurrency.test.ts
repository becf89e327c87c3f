import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { allEnded, mapAtOnce, overlapped } from "../src/concurrency.ts";

const ITEMS = Array.from({ length: 20 }, (_, n) => n);

/** Work that doubles a number, ends out of order, and fails at once for `bad`. */
function counted(bad?: number) {
  const seen = { started: 0, running: 0, most: 0 };
  const work = async (n: number) => {
    seen.started++;
    if (n === bad) throw new Error("bad item");
    seen.most = Math.max(seen.most, ++seen.running);
    await sleep(3 - (n % 3));
    seen.running--;
    return n * 2;
  };
  return { seen, work };
}

test("mapAtOnce keeps the order, with eight under way", async () => {
  const { seen, work } = counted();
  expect(await mapAtOnce(ITEMS, work)).toEqual(ITEMS.map((n) => n * 2));
  expect(seen.most).toBe(8);
});

test("after a failure mapAtOnce starts no more, and waits for the rest", async () => {
  const { seen, work } = counted(2);
  await expect(mapAtOnce(ITEMS, work)).rejects.toThrow("bad item");
  expect(seen).toMatchObject({ started: 8, running: 0 });
});

test("allEnded fails only once nothing runs", async () => {
  const { seen, work } = counted(0);
  await expect(allEnded(ITEMS.map(work))).rejects.toThrow("bad item");
  expect(seen.running).toBe(0);
});

test("overlapped gives what came before a failure, and runs only so far ahead", async () => {
  const { seen, work } = counted(5);
  const results = [];
  const read = async () => {
    for await (const result of overlapped(ITEMS, 3, work)) results.push(result);
  };
  await expect(read()).rejects.toThrow("bad item");
  expect(results).toEqual([0, 2, 4, 6, 8]);
  expect(seen).toMatchObject({ started: 8, most: 3 });
});
