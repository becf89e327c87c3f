import { SoukError } from "./souk-error.ts";

/** Bytes in pieces, at hand or arriving. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The number of bytes in all the chunks. */
export function totalLength(chunks: readonly Uint8Array[]): number {
  let length = 0;
  for (const chunk of chunks) length += chunk.length;
  return length;
}

/** The chunks as one array. A single chunk is returned as it is, not copied. */
export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1 && chunks[0]) return chunks[0];
  if (globalThis.Buffer) return globalThis.Buffer.concat(chunks);
  const whole = new Uint8Array(totalLength(chunks));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** Whether two arrays hold the same bytes. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  if (globalThis.Buffer) return globalThis.Buffer.compare(a, b) === 0;
  return a.every((byte, at) => byte === b[at]);
}

/** Reads a stream whole. Past `limit` bytes it fails with `LimitExceeded`, naming `what`. */
export async function collectBytes(
  chunks: Chunks,
  limit = Number.POSITIVE_INFINITY,
  what = "the size of a stream",
): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    checkLimit(what, length, limit);
    parts.push(chunk);
  }
  return concatBytes(parts);
}

/** Fails with `LimitExceeded` unless `actual` is at most `limit`. */
export function checkLimit(what: string, actual: number, limit: number): void {
  if (actual <= limit) return;
  const message = `${what} is ${actual}, above the limit of ${limit}`;
  throw new SoukError("LimitExceeded", message, { what, limit, actual });
}
