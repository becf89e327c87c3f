import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type Chunks, checkLimit, concatBytes, encodeText } from "@souk/bytes";
import { onPath } from "../local/system-errors.ts";
import { randomName } from "../random-name.ts";

const IN_MEMORY = 512 << 10;
const CHUNK = 256 << 10;
const LARGEST = 2 ** 36;

/** Bytes that can be read again: in memory while they are few, then in a file with no name. */
export class Spool {
  length = 0;
  #chunks: Uint8Array[] = [];
  #descriptor: number | undefined;
  #closed = false;

  /** Spools `content` for the time of `work`. */
  static async during<T>(content: Chunks, work: (spool: Spool) => Promise<T>): Promise<T> {
    const spool = await Spool.of(content);
    try {
      return await work(spool);
    } finally {
      spool.close();
    }
  }

  static async of(content: Chunks): Promise<Spool> {
    const spool = new Spool();
    try {
      for await (const chunk of content) spool.add(chunk);
      return spool;
    } catch (error) {
      spool.close();
      throw error;
    }
  }

  get closed(): boolean {
    return this.#closed;
  }

  add(chunk: Uint8Array): void {
    this.length += chunk.length;
    checkLimit("the size of a spooled file", this.length, LARGEST);
    this.#chunks.push(chunk);
    if (this.length <= IN_MEMORY) return;
    const bytes = concatBytes(this.#chunks.splice(0));
    onPath(encodeText(resolve(tmpdir()).slice(1)), () => {
      if (this.#descriptor === undefined) {
        const name = join(tmpdir(), `souk-${randomName(16)}`);
        this.#descriptor = openSync(name, "wx+", 0o600);
        unlinkSync(name);
      }
      for (let done = 0; done < bytes.length; ) done += writeSync(this.#descriptor, bytes, done);
    });
  }

  /** A copy of as much of the range as there is. */
  read(offset: number, length: number): Uint8Array {
    const bytes = Buffer.alloc(Math.max(Math.min(length, this.length - offset), 0));
    if (this.#descriptor === undefined) {
      this.#chunks = [concatBytes(this.#chunks)];
      bytes.set(concatBytes(this.#chunks).subarray(offset, offset + bytes.length));
      return bytes;
    }
    for (let done = 0; done < bytes.length; ) {
      done += readSync(
        this.#descriptor,
        bytes,
        done,
        Math.min(bytes.length - done, 1 << 30),
        offset + done,
      );
    }
    return bytes;
  }

  *chunks(start = 0): Iterable<Uint8Array> {
    for (let at = start; at < this.length && !this.#closed; at += CHUNK) yield this.read(at, CHUNK);
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    [this.#descriptor, this.#chunks, this.#closed] = [undefined, [], true];
  }
}
