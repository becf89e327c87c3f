import { setImmediate } from "node:timers/promises";

const SLICE_MILLISECONDS = 6;

/** Cuts long work into slices, so that other requests are served in between. */
export class TimeSlice {
  #ends = performance.now() + SLICE_MILLISECONDS;

  get spent(): boolean {
    return performance.now() > this.#ends;
  }

  async next(): Promise<void> {
    await setImmediate();
    this.#ends = performance.now() + SLICE_MILLISECONDS;
  }
}

/** Does a small piece of work for each item, in time slices. */
export async function inSlices<Item>(
  items: readonly Item[],
  visit: (item: Item) => void,
): Promise<void> {
  const slice = new TimeSlice();
  for (let at = 0; at < items.length; at++) {
    visit(items[at] as Item);
    if (at % 1024 === 1023 && slice.spent) await slice.next();
  }
}
