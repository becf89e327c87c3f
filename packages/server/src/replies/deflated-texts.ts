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
const WORTH_A_THREAD = 32 << 10;
const deflateInPool = promisify(deflate);

function deflateSmall(text: Uint8Array): Uint8Array {
  // The output buffer is kept with the result, so it is made no larger than it must be.
  return deflateSync(text, { chunkSize: text.length + 64 });
}

async function deflateEach(
  records: readonly TextRecord[],
  slice: TimeSlice,
  deflateHere: (text: Uint8Array) => Uint8Array,
): Promise<Uint8Array[]> {
  const deflated: (Uint8Array | Promise<Uint8Array>)[] = [];
  for (const { text } of records) {
    if (slice.isOver) await slice.pause();
    const chunkSize = Math.min(text.length >>> 1, 1 << 20);
    deflated.push(
      text.length < WORTH_A_THREAD ? deflateHere(text) : deflateInPool(text, { chunkSize }),
    );
  }
  return Promise.all(deflated);
}

/** The reply of `iter_revisions`, which leaves absent ones out. */
export async function* deflatedRevisions(
  store: VersionedFiles,
  ids: readonly ByteString[],
  signal: AbortSignal,
): AsyncIterable<readonly Uint8Array[]> {
  // Node's zlib misses matches of three bytes. This one gives the very bytes that Breezy sends.
  const { deflate: classic } = await import("pako");
  const slice = new TimeSlice(signal);
  const keys = ids.map((id) => [id]);
  for await (const records of readTexts(store, keys, { skipAbsent: true, signal })) {
    yield await deflateEach(records, slice, (text) =>
      classic(text, { legacyHash: true, chunkSize: text.length + 64 }),
    );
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
