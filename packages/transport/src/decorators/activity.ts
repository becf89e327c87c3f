import { type ByteString, type Chunks, totalLength } from "@souk/bytes";
import type { Backend } from "../backend.ts";
import type { Transport, WriteOptions } from "../transport.ts";
import { urlOf } from "../urls/url.ts";
import { decorate } from "./decorate.ts";

/** Bytes of a file that were moved. */
export interface Activity {
  readonly direction: "read" | "write";
  readonly bytes: number;
  readonly url: string;
}

type Write<T> = (path: ByteString, content: Chunks, options: WriteOptions) => Promise<T>;

function reporting(inner: Backend, listener: (activity: Activity) => void): Backend {
  const { get, readRanges, openWriter } = inner;
  const report = (direction: Activity["direction"], path: ByteString, bytes: number): void =>
    listener({ direction, bytes, url: urlOf(inner, path) });
  async function* counted(
    direction: Activity["direction"],
    path: ByteString,
    chunks: Chunks,
  ): AsyncIterable<Uint8Array> {
    for await (const chunk of chunks) {
      report(direction, path, chunk.length);
      yield chunk;
    }
  }
  const counting = <T>(write: Write<T> | undefined): Write<T> | undefined =>
    write &&
    (async (path, content, options) => {
      if (!Array.isArray(content)) return write(path, counted("write", path, content), options);
      const result = await write(path, content, options);
      report("write", path, totalLength(content));
      return result;
    });
  return {
    ...inner,
    read: (path, options) => counted("read", path, inner.read(path, options)),
    get:
      get &&
      (async (path, options) => {
        const bytes = await get(path, options);
        report("read", path, bytes.length);
        return bytes;
      }),
    readRanges:
      readRanges &&
      (async (path, ranges, options) => {
        const parts = await readRanges(path, ranges, options);
        report("read", path, totalLength(parts));
        return parts;
      }),
    write: counting(inner.write),
    put: counting(inner.put),
    append: counting(inner.append),
    openWriter:
      openWriter &&
      (async (path, options) => {
        const writer = await openWriter(path, options);
        return {
          write: (chunks) =>
            writer.write(chunks).then(() => report("write", path, totalLength(chunks))),
          close: () => writer.close(),
          abort: () => writer.abort(),
        };
      }),
  };
}

/** The same files, with `listener` told of the bytes that the transport and its clones move. */
export function reportActivity(
  transport: Transport,
  listener: (activity: Activity) => void,
): Transport {
  return decorate(transport, (inner) => reporting(inner, listener));
}
