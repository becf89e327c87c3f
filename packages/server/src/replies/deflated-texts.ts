import { promisify } from "node:util";
import { deflate, deflateSync } from "node:zlib";
import { type ByteString, TimeSlice } from "@souk/bytes";
import { textHeader } from "@souk/protocol";
import {
  expandBatch,
  joinKey,
  type Key,
  readTexts,
  type TextRecord,
  type VersionedFiles,
} from "@souk/versionedfile";

/** Below this size, a trip through the thread pool costs more than the work. */
const WORTH_A_THREAD = 6 << 10;
/** On source code this takes 40% less time than the usual 6, and gives 4% more bytes. */
const QUICK_LEVEL = 4;
/** Each text that is under way holds a state of 256 KiB. */
const TEXTS_UNDER_WAY = 16;
const deflateInPool = promisify(deflate);

function deflateSmall(text: Uint8Array): Uint8Array {
  // The output buffer is kept with the result, so it is made no larger than it must be.
  return deflateSync(text, { chunkSize: text.length + 64 });
}

/** The large texts go to the thread pool, and the small ones are done here meanwhile. */
async function deflateEach(
  records: readonly TextRecord[],
  slice: TimeSlice,
  deflateHere: (text: Uint8Array) => Uint8Array,
): Promise<Uint8Array[]> {
  const deflated = new Array<Uint8Array>(records.length);
  const texts = records.map(({ text }, at) => ({ text, at }));
  const large = texts.filter(({ text }) => text.length >= WORTH_A_THREAD);
  const takeLarge = async (): Promise<void> => {
    for (let next = large.pop(); next; next = large.pop()) {
      const chunkSize = Math.min(next.text.length, 1 << 20);
      deflated[next.at] = await deflateInPool(next.text, { level: QUICK_LEVEL, chunkSize });
    }
  };
  const takeSmall = async (): Promise<void> => {
    for (const { text, at } of texts) {
      if (text.length < WORTH_A_THREAD) deflated[at] = deflateHere(text);
      if (slice.isOver) await slice.pause();
    }
  };
  await Promise.all([...Array.from({ length: TEXTS_UNDER_WAY }, takeLarge), takeSmall()]);
  return deflated;
}

/** The reply of `iter_revisions`, which leaves absent ones out. */
export async function* deflatedRevisions(
  store: VersionedFiles,
  ids: readonly ByteString[],
  signal: AbortSignal,
): AsyncIterable<readonly Uint8Array[]> {
  const deflateHere = (await import("./classic-deflate.ts")).classicDeflater();
  const slice = new TimeSlice(signal);
  const keys = ids.map((id) => [id]);
  for await (const records of readTexts(store, keys, { skipAbsent: true, signal })) {
    yield await deflateEach(records, slice, deflateHere);
  }
}

/** The reply of `iter_files_bytes`: each text after a line with its place in the request. */
export async function* deflatedFiles(
  store: VersionedFiles,
  wanted: readonly Key[],
  signal: AbortSignal,
): AsyncIterable<readonly Uint8Array[]> {
  const places = new Map(wanted.map((key, place) => [joinKey(key), place]));
  const header = (key: Key, isAbsent = false): Uint8Array => {
    const absent = isAbsent ? (key as [ByteString, ByteString]) : undefined;
    return textHeader.encode({ index: places.get(joinKey(key)) ?? 0, absent });
  };
  const slice = new TimeSlice(signal);
  for await (const batch of store.records(wanted, { deltaClosure: true, signal })) {
    if (batch.kind === "absent") {
      yield batch.records.map(({ key }) => header(key, true));
      continue;
    }
    for await (const records of expandBatch(batch)) {
      const texts = await deflateEach(records, slice, deflateSmall);
      yield records.flatMap(({ key }, at) => [header(key), texts[at] as Uint8Array]);
    }
  }
}
