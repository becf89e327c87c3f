import { bytesOf, concatBytes } from "@souk/bytes";

/** Takes the next piece of a stream. The one after follows only once its promise settles. */
export type Sink = (bytes: Uint8Array) => Promise<void>;

const PIECE_BYTES = 1 << 20;

/** Gathers a fast-import stream into large pieces. */
export class StreamWriter {
  readonly #sink: Sink;
  #parts: Uint8Array[] = [];
  #length = 0;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  get isFull(): boolean {
    return this.#length >= PIECE_BYTES;
  }

  /** A string holds one byte in each character. */
  add(part: string | Uint8Array): void {
    this.#parts.push(typeof part === "string" ? bytesOf(part) : part);
    this.#length += part.length;
  }

  async flush(): Promise<void> {
    const [parts, length] = [this.#parts, this.#length];
    this.#parts = [];
    this.#length = 0;
    // A large file is not copied.
    for (const piece of length > 8 * PIECE_BYTES ? parts : [concatBytes(parts)])
      await this.#sink(piece);
  }
}
