const ITEMS_AT_ONCE = 8;

/** The same promise, whose failure may wait to be awaited without counting as unhandled. */
export function awaitedLater<T>(work: Promise<T>): Promise<T> {
  work.catch(() => {});
  return work;
}

/** Like `Promise.all`, but nothing is still running when it fails, so that cleaning up is safe. */
export async function allEnded<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Maps over items eight at a time. After a failure it starts no more, and lets the rest finish. */
export async function mapAtOnce<T, R>(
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
  await Promise.all(Array.from({ length: Math.min(ITEMS_AT_ONCE, queue.length) }, start));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Starts work up to `atOnce` items ahead of its reader. Results and failures come in order. */
export async function* overlapped<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  atOnce: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const running: Promise<R>[] = [];
  for await (const item of items) {
    if (running.push(awaitedLater(work(item))) >= atOnce) yield running.shift() as Promise<R>;
  }
  yield* running;
}
