import { inflateSync } from "node:zlib";
import { checkLimit, concatBytes, SoukError, totalLength } from "@souk/bytes";

const NEWLINE = 10;
const MAX_HEADER_BYTES = 64 * 1024;
/** A cut record is inflated again when more has come, so attempts are kept far apart. */
const LEAST_GROWTH = 256 * 1024;

export interface DeflatedRecord<Header> {
  readonly header: Header | undefined;
  readonly text: Uint8Array | undefined;
}

export interface RecordLayout<Header> {
  /** The size of one text, once expanded. */
  readonly limit: number;
  /** For records that start with a line: reads it, and says whether a text follows. */
  readonly header?: { decode(line: Uint8Array): Header; hasText(header: Header): boolean };
}

const malformed = (problem: string, cause?: unknown): SoukError =>
  new SoukError("Malformed", `the server's stream ${problem}`, { format: "zlib" }, { cause });

/** The text at the start of `bytes` and the length that it took, or nothing if it is cut short. */
function inflateFirst(bytes: Uint8Array, limit: number): [Uint8Array, number] | undefined {
  try {
    const options = { info: true, maxOutputLength: limit, chunkSize: 4096 };
    const { buffer, engine } = inflateSync(bytes, options) as unknown as {
      buffer: Uint8Array;
      engine: { bytesWritten: number };
    };
    return [buffer, engine.bytesWritten];
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "Z_BUF_ERROR") return undefined;
    if (code === "ERR_BUFFER_TOO_LARGE")
      checkLimit("the expanded size of a text", limit + 1, limit);
    throw malformed(`is damaged: ${message}`, error);
  }
}

function firstRecord<Header>(
  bytes: Uint8Array,
  { limit, header: line }: RecordLayout<Header>,
): [DeflatedRecord<Header>, number] | undefined {
  const start = line ? bytes.indexOf(NEWLINE) + 1 : 0;
  if (line) checkLimit("the length of a line", start || bytes.length, MAX_HEADER_BYTES);
  if (bytes.length === 0 || (line && start === 0)) return undefined;
  const header = line?.decode(bytes.subarray(0, start));
  if (header && !line?.hasText(header)) return [{ header, text: undefined }, start];
  const [text, length] = (start < bytes.length && inflateFirst(bytes.subarray(start), limit)) || [];
  return length === undefined ? undefined : [{ header, text }, start + length];
}

/** Splits zlib streams that follow each other with no lengths, whatever the chunks' boundaries. */
export async function* deflatedRecords<Header = never>(
  body: AsyncIterable<Uint8Array[]>,
  layout: RecordLayout<Header>,
): AsyncGenerator<DeflatedRecord<Header>[]> {
  let pending: Uint8Array[] = [];
  let pendingBytes = 0;

  function* split(): Generator<DeflatedRecord<Header>[]> {
    let rest = concatBytes(pending);
    let [batch, size]: [DeflatedRecord<Header>[], number] = [[], 0];
    for (let found = firstRecord(rest, layout); found; found = firstRecord(rest, layout)) {
      batch.push(found[0]);
      rest = rest.subarray(found[1]);
      size += found[0].text?.length ?? 0;
      if (size < 4 * LEAST_GROWTH) continue;
      yield batch;
      [batch, size] = [[], 0];
    }
    if (batch.length > 0) yield batch;
    [pending, pendingBytes] = [[rest], rest.length];
    checkLimit("the size of a compressed text", pendingBytes, layout.limit + LEAST_GROWTH);
  }

  let nextAttempt = LEAST_GROWTH;
  for await (const chunks of body) {
    for (const chunk of chunks) pending.push(chunk);
    pendingBytes += totalLength(chunks);
    if (pendingBytes < nextAttempt) continue;
    yield* split();
    nextAttempt = pendingBytes * 2 + LEAST_GROWTH;
  }
  yield* split();
  if (pendingBytes > 0) throw malformed("ends in the middle of a text");
}
