import { promisify } from "node:util";
import { deflate, deflateSync } from "node:zlib";
import { type ByteString, TimeSlice } from "@souk/bytes";
import { textHeader } from "@souk/protocol";
import {
  expandBatch,
  joinKey,
  type Key,
  type TextRecord,
  type VersionedFiles,
} from "@souk/versionedfile";

/** Below this size, a trip through the thread pool costs more than the work. */
const WORTH_A_THREAD = 32 << 10;
const deflateInPool = promisify(deflate);

async function deflateEach(texts: readonly TextRecord[], slice: TimeSlice): Promise<Uint8Array[]> {
  const deflated: (Uint8Array | Promise<Uint8Array>)[] = [];
  for (const { text } of texts) {
    if (slice.isOver) await slice.pause();
    // The output buffer is kept with the result, so it is made no larger than it must be.
    const options = { chunkSize: Math.min(text.length + 64, 1 << 20) };
    const isSmall = text.length < WORTH_A_THREAD;
    deflated.push(isSmall ? deflateSync(text, options) : deflateInPool(text, options));
  }
  return Promise.all(deflated);
}

interface Deflated {
  readonly keys: readonly Key[];
  /** Undefined for absent records. */
  readonly texts?: readonly Uint8Array[];
}

async function* deflatedRecords(
  store: VersionedFiles,
  keys: readonly Key[],
  signal: AbortSignal,
): AsyncIterable<Deflated> {
  const slice = new TimeSlice(signal);
  for await (const batch of store.records(keys, { deltaClosure: true, signal })) {
    if (batch.kind === "absent") yield { keys: batch.records.map(({ key }) => key) };
    else {
      for await (const records of expandBatch(batch)) {
        yield { keys: records.map(({ key }) => key), texts: await deflateEach(records, slice) };
      }
    }
  }
}

/** The reply of `iter_revisions`, which leaves absent ones out. */
export async function* deflatedRevisions(
  store: VersionedFiles,
  ids: readonly ByteString[],
  signal: AbortSignal,
): AsyncIterable<readonly Uint8Array[]> {
  for await (const { texts } of deflatedRecords(
    store,
    ids.map((id) => [id]),
    signal,
  )) {
    if (texts) yield texts;
  }
}

/** The reply of `iter_files_bytes`: each text after a line with its place in the request. */
export async function* deflatedFiles(
  store: VersionedFiles,
  wanted: readonly Key[],
  signal: AbortSignal,
): AsyncIterable<readonly Uint8Array[]> {
  const places = new Map(wanted.map((key, place) => [joinKey(key), place]));
  for await (const { keys, texts } of deflatedRecords(store, wanted, signal)) {
    yield keys.flatMap((key, at) => {
      const [index, text] = [places.get(joinKey(key)) ?? 0, texts?.[at]];
      if (text) return [textHeader.encode({ index }), text];
      return [textHeader.encode({ index, absent: key as [ByteString, ByteString] })];
    });
  }
}
