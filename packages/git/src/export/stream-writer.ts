import { bytesOf, concatBytes } from "@souk/bytes";

/** Takes the next piece of a stream. The one after follows only once its promise settles. */
export type Sink = (bytes: Uint8Array) => Promise<void>;

// No more than a pipe holds, so that git has work while the next piece is made.
const PIECE_BYTES = 96 << 10;

/** Gathers a fast-import stream into pieces. */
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
