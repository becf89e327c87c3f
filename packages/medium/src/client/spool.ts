import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

const HELD_BYTES = 8 * 1024 * 1024;
const READ_BYTES = 1024 * 1024;

/** Collects a request whose length must be known before it is sent. A large one goes to disk. */
export class Spool {
  length = 0;
  #held: Uint8Array[] = [];
  #stored = 0;
  #file: Promise<FileHandle> | undefined;

  async add(chunks: readonly Uint8Array[]): Promise<void> {
    for (const chunk of chunks) {
      this.#held.push(chunk);
      this.length += chunk.length;
    }
    if (this.length - this.#stored <= HELD_BYTES) return;
    this.#file ??= namelessFile();
    await (await this.#file).appendFile(Buffer.concat(this.#held));
    this.#stored = this.length;
    this.#held = [];
  }

  async *chunks(): AsyncIterable<Uint8Array> {
    const file = await this.#file;
    for (let at = 0; file && at < this.#stored; at += READ_BYTES) {
      const { buffer, bytesRead } = await file.read(
        Buffer.allocUnsafe(READ_BYTES),
        0,
        READ_BYTES,
        at,
      );
      yield buffer.subarray(0, bytesRead);
    }
    yield Buffer.concat(this.#held);
  }

  async discard(): Promise<void> {
    await this.#file?.then((file) => file.close()).catch(() => {});
  }
}

/** Removed at once, so that not even a crash leaves it behind. */
async function namelessFile(): Promise<FileHandle> {
  const folder = await mkdtemp(join(tmpdir(), "souk-"));
  try {
    return await open(join(folder, "request"), "a+", 0o600);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
