import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ByteRange } from "@souk/transport";

const BATCH_BYTES = 1 << 20;

/** A local copy of a file that is being uploaded, and cannot be read back from where it goes. */
export class Spool {
  readonly #file: FileHandle;

  private constructor(file: FileHandle) {
    this.#file = file;
  }

  static async open(): Promise<Spool> {
    const path = join(tmpdir(), `souk-${randomUUID()}.spool`);
    const file = await open(path, "ax+", 0o600);
    // Without a name, the file is gone however the process ends.
    await unlink(path);
    return new Spool(file);
  }

  async write(chunks: readonly Uint8Array[]): Promise<void> {
    await this.#file.appendFile(Buffer.concat(chunks));
  }

  async *read(ranges: readonly ByteRange[]): AsyncGenerator<Uint8Array[]> {
    for (const batch of batchesOf(ranges, BATCH_BYTES)) {
      yield await Promise.all(
        batch.map(async ({ offset, length }) => {
          const { buffer, bytesRead } = await this.#file.read(
            Buffer.allocUnsafe(length),
            0,
            length,
            offset,
          );
          return buffer.subarray(0, bytesRead);
        }),
      );
    }
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}

/** Runs of ranges that together have about `bytes` bytes. */
function* batchesOf<Range extends ByteRange>(
  ranges: readonly Range[],
  bytes: number,
): Generator<Range[]> {
  for (let start = 0, end = 0; start < ranges.length; start = end) {
    for (let size = 0; end < ranges.length && size < bytes; end++)
      size += (ranges[end] as Range).length;
    yield ranges.slice(start, end);
  }
}
