import { bytesOf, concatBytes } from "@souk/bytes";

/** Takes the next piece of a stream. The one after follows only once its promise settles. */
export type Sink = (bytes: Uint8Array) => Promise<void>;

// No more than a pipe holds, so that git has work while the next piece is made.
const PIECE_BYTES = 96 << 10;
const MAX_COPIED_BYTES = 4 << 20;

/** Gathers commands of a fast-import stream. */
export class Commands {
  #parts: Uint8Array[] = [];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** A string holds one byte in each character. */
  add(part: string | Uint8Array): void {
    this.#parts.push(typeof part === "string" ? bytesOf(part) : part);
    this.#length += part.length;
  }

  /** All that was added since the last time: in one piece, unless that would copy a large file. */
  take(): Uint8Array[] {
    const [parts, length] = [this.#parts, this.#length];
    this.#parts = [];
    this.#length = 0;
    return length > MAX_COPIED_BYTES ? parts : [concatBytes(parts)];
  }
}

/** Writes commands to a sink, in pieces. */
export class StreamWriter extends Commands {
  readonly #sink: Sink;

  constructor(sink: Sink) {
    super();
    this.#sink = sink;
  }

  get isFull(): boolean {
    return this.length >= PIECE_BYTES;
  }

  async flush(): Promise<void> {
    for (const piece of this.take()) await this.#sink(piece);
  }
}
