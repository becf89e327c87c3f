import { TimeSlice } from "@souk/bytes";

/** Does a small piece of work for each item, letting other requests run in between. */
export async function inSlices<Item>(
  items: readonly Item[],
  visit: (item: Item) => void,
): Promise<void> {
  const slice = new TimeSlice();
  for (let at = 0; at < items.length; at++) {
    visit(items[at] as Item);
    if (at % 1024 === 1023 && slice.isOver) await slice.pause();
  }
}
