import { type ByteString, collectBytes, SoukError } from "@souk/bytes";
import type { Backend } from "../backend.ts";
import { shortRead } from "../file-errors.ts";
import type { ByteRange, ReadOptions } from "../transport.ts";
import { urlOf } from "../urls/url.ts";

const LOCAL = { gap: 4096, batchBytes: 2 << 20 };
const REMOTE = { gap: 1024, batchBytes: 16 << 20 };
const PARALLEL_READS = 8;
const NOTHING = new Uint8Array(0);

/** Ascending spans that cover the ranges. Those at most `gap` apart share a span. */
export function coalesce(ranges: readonly ByteRange[], gap: number): ByteRange[] {
  const spans: { offset: number; length: number }[] = [];
  for (const { offset, length } of ranges.toSorted((a, b) => a.offset - b.offset)) {
    if (length === 0) continue;
    const last = spans.at(-1);
    if (!last || offset > last.offset + last.length + gap) spans.push({ offset, length });
    else last.length = Math.max(last.length, offset + length - last.offset);
  }
  return spans;
}

/** The position of the last span that starts at or before `offset`, or else 0. */
export function spanAt(spans: readonly ByteRange[], offset: number): number {
  let low = 0;
  for (let high = spans.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if ((spans[middle] as ByteRange).offset <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

function checkRange({ offset, length }: ByteRange): void {
  const whole = Number.isInteger(offset) && Number.isSafeInteger(offset + length);
  if (whole && offset >= 0 && length >= 0) return;
  throw new SoukError("InvalidArgument", `cannot read ${length} bytes at offset ${offset}`, {});
}

/** Runs of ranges that cost at most `limit` bytes to read, gaps included, or that are one range. */
function* batches(ranges: readonly ByteRange[], gap: number, limit: number): Iterable<ByteRange[]> {
  let batch: ByteRange[] = [];
  let [cost, end] = [0, 0];
  for (const range of ranges) {
    checkRange(range);
    const price = range.length + (range.offset >= end ? Math.min(range.offset - end, gap) : gap);
    if (batch.length > 0 && cost + price > limit) {
      yield batch;
      [batch, cost] = [[], 0];
    }
    batch.push(range);
    cost += price;
    end = range.offset + range.length;
  }
  if (batch.length > 0) yield batch;
}

async function readSpans(
  backend: Backend,
  path: ByteString,
  spans: readonly ByteRange[],
  options: ReadOptions,
): Promise<Uint8Array[]> {
  if (backend.readRanges) return backend.readRanges(path, spans, options);
  const parts: Uint8Array[] = [];
  const waiting = [...spans.entries()].reverse();
  const reader = async (): Promise<void> => {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [at, range] = next;
      parts[at] = await collectBytes(backend.read(path, { ...options, range }), range.length);
    }
  };
  try {
    await Promise.all(Array.from({ length: PARALLEL_READS }, reader));
  } finally {
    waiting.length = 0;
  }
  return parts;
}

export async function* readv(
  backend: Backend,
  path: ByteString,
  ranges: readonly ByteRange[],
  options: ReadOptions,
): AsyncIterable<Uint8Array[]> {
  const tuning = backend.capabilities?.local ? LOCAL : REMOTE;
  const gap = backend.readGap ?? tuning.gap;
  for (const batch of batches(ranges, gap, tuning.batchBytes)) {
    options.signal?.throwIfAborted();
    const spans = coalesce(batch, gap);
    const parts = spans.length > 0 ? await readSpans(backend, path, spans, options) : [];
    yield batch.map(({ offset, length }) => {
      if (length === 0) return NOTHING;
      const at = spanAt(spans, offset);
      const start = offset - (spans[at] as ByteRange).offset;
      const bytes = (parts[at] ?? NOTHING).subarray(start, start + length);
      if (bytes.length === length) return bytes;
      throw shortRead(urlOf(backend, path), offset, length, bytes.length);
    });
  }
}
