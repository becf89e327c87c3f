const FILES_AT_ONCE = 8;

/** Maps over items a few at a time. After a failure it starts no more, and lets the rest finish. */
export async function eachAtOnce<T, R>(
  items: Iterable<T>,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const queue = [...items];
  const results = new Array<R>(queue.length);
  const failures: unknown[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < queue.length && failures.length === 0) {
      const at = next++;
      results[at] = await work(queue[at] as T);
    }
  };
  const start = (): Promise<unknown> => worker().catch((error) => failures.push(error));
  await Promise.all(Array.from({ length: Math.min(FILES_AT_ONCE, queue.length) }, start));
  if (failures.length > 0) throw failures[0];
  return results;
}
