import { ChunkQueue } from "@souk/bytes";

/** The same bytes in pieces of exactly `size`, and then the rest. */
export async function* inPieces(
  chunks: AsyncIterable<Uint8Array | readonly Uint8Array[]>,
  size: number,
): AsyncGenerator<Uint8Array> {
  const queue = new ChunkQueue();
  for await (const some of chunks) {
    for (const chunk of some instanceof Uint8Array ? [some] : some) queue.push(chunk);
    while (queue.length >= size) yield queue.take(size);
  }
  if (queue.length > 0) yield queue.take(queue.length);
}

/** Little-endian numbers, each given with its width in bytes. */
export function littleEndian(
  ...fields: readonly (readonly [width: 2 | 4 | 8, value: number])[]
): Buffer {
  const bytes = Buffer.alloc(fields.reduce((length, [width]) => length + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    bytes.writeUIntLE(value, at, Math.min(width, 6));
    at += width;
  }
  return bytes;
}

/** Runs a few pieces of work at a time on Node's thread pool, and gives their results in order. */
export async function* overlapped<T, R>(
  items: AsyncIterable<T> | Iterable<T>,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const running: Promise<R>[] = [];
  for await (const item of items) {
    const result = work(item);
    // A failure is reported in its turn, or not at all if the reader has left.
    result.catch(() => {});
    if (running.push(result) >= AT_ONCE) yield running.shift() as Promise<R>;
  }
  yield* running;
}

/** One less than the pool has threads, so that files can still be read. */
const AT_ONCE = 3;
