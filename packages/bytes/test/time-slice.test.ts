import { expect, test } from "vitest";
import { TimeSlice } from "../src/index.ts";

test("a pause lets waiting work run, and notices an abort", async () => {
  const controller = new AbortController();
  const slice = new TimeSlice(controller.signal);
  while (!slice.isOver);
  setImmediate(() => controller.abort(new Error("stop")));
  await expect(slice.pause()).rejects.toThrow("stop");
});
