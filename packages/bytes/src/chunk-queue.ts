import { concatBytes } from "./chunks.ts";
import { SoukError } from "./souk-error.ts";

/** Bytes that arrived in pieces and are taken in other pieces, copied only across a seam. */
export class ChunkQueue {
  #chunks: Uint8Array[] = [];
  /** Spent chunks are dropped in bulk, so that tiny chunks do not cost quadratic time. */
  #first = 0;
  #offset = 0;
  #length = 0;

  /** The number of bytes waiting. */
  get length(): number {
    return this.#length;
  }

  /** Adds a chunk, which must not change afterwards. */
  push(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#chunks.push(chunk);
    this.#length += chunk.length;
  }

  /** The next `count` bytes, which stay in the queue. */
  peek(count: number): Uint8Array {
    this.#require(count);
    const parts: Uint8Array[] = [];
    for (let at = this.#first, offset = this.#offset, left = count; left > 0; at++, offset = 0) {
      const part = (this.#chunks[at] as Uint8Array).subarray(offset, offset + left);
      parts.push(part);
      left -= part.length;
    }
    return concatBytes(parts);
  }

  /** Removes and returns exactly `count` bytes. */
  take(count: number): Uint8Array {
    const bytes = this.peek(count);
    this.skip(count);
    return bytes;
  }

  /** Removes and returns up to `limit` bytes of the first chunk, never copying. */
  takeSome(limit: number): Uint8Array {
    const available = (this.#chunks[this.#first]?.length ?? 0) - this.#offset;
    return this.take(Math.min(limit, available));
  }

  /** Drops `count` bytes. */
  skip(count: number): void {
    this.#require(count);
    this.#length -= count;
    this.#offset += count;
    for (let chunk = this.#chunks[this.#first]; chunk && this.#offset >= chunk.length; ) {
      this.#offset -= chunk.length;
      chunk = this.#chunks[++this.#first];
    }
    if (this.#first > 0 && this.#first * 2 >= this.#chunks.length) {
      this.#chunks = this.#chunks.slice(this.#first);
      this.#first = 0;
    }
  }

  /** Where `byte` first stands at or after position `from`, or -1. */
  indexOf(byte: number, from = 0): number {
    let start = -this.#offset;
    for (let at = this.#first; at < this.#chunks.length; at++) {
      const chunk = this.#chunks[at] as Uint8Array;
      const found =
        from - start < chunk.length ? chunk.indexOf(byte, Math.max(from - start, 0)) : -1;
      if (found >= 0) return start + found;
      start += chunk.length;
    }
    return -1;
  }

  #require(count: number): void {
    if (Number.isInteger(count) && count >= 0 && count <= this.#length) return;
    throw new SoukError("InvalidArgument", `cannot take ${count} of ${this.#length} bytes`, {});
  }
}

type SomeChunks = Uint8Array | readonly Uint8Array[];

/** The same bytes in pieces of exactly `size`, and then the rest. */
export async function* inPieces(
  chunks: Iterable<SomeChunks> | AsyncIterable<SomeChunks>,
  size: number,
): AsyncGenerator<Uint8Array> {
  const queue = new ChunkQueue();
  for await (const some of chunks) {
    for (const chunk of some instanceof Uint8Array ? [some] : some) queue.push(chunk);
    while (queue.length >= size) yield queue.take(size);
  }
  if (queue.length > 0) yield queue.take(queue.length);
}
