import { PassThrough } from "node:stream";
import { type ByteString, concatBytes, SoukError, unlessCode } from "@souk/bytes";
import type { FileWriter, WriteOptions } from "../transport.ts";
import type { WritableBackend } from "./files.ts";

const BUFFERED_BYTES = 1 << 20;

export function writerClosed(): SoukError {
  return new SoukError("InvalidArgument", "the file is no longer open for writing", {});
}

/** A writer whose chunks feed one `write` of the back end, which starts with the first of them. */
export function pipedWriter(
  backend: WritableBackend,
  path: ByteString,
  options: WriteOptions,
): FileWriter {
  // The back end meets an error of the pipe when it reads.
  const pipe = new PassThrough({ highWaterMark: BUFFERED_BYTES }).on("error", () => {});
  let writing: Promise<void> | undefined;
  let failure: { error: unknown } | undefined;
  let wake = (): void => {};
  const start = (): Promise<void> =>
    (writing ??= backend.write(path, pipe, options).catch((error: unknown) => {
      failure = { error };
      wake();
    }));
  return {
    async write(chunks) {
      if (failure) throw failure.error;
      if (!pipe.writable) throw writerClosed();
      void start();
      await new Promise<void>((done) => {
        wake = done;
        pipe.write(concatBytes(chunks), () => done());
      });
      if (failure) throw (failure as { error: unknown }).error;
    },
    async close() {
      pipe.end();
      await start();
      if (failure) throw failure.error;
    },
    async abort() {
      pipe.destroy(writerClosed());
      await writing;
      writing = Promise.resolve();
      await unlessCode(backend.delete(path), "NoSuchFile");
    },
  };
}
