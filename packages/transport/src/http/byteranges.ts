import { byteStringOf, ChunkQueue, SoukError } from "@souk/bytes";
import type { ByteRange } from "../transport.ts";

/** What a `Content-Range` header says. */
export interface ContentRange extends ByteRange {
  /** The size of the whole file, where the server knows it. */
  readonly size?: number;
}

/** Takes the parts of a reply as they stream. A part counts only once it has ended well. */
export interface PartSink {
  begin(range: ContentRange): void;
  data(bytes: Uint8Array): void;
  end(): void;
}

/** Of text between two parts: boundary, headers and blank lines. */
const LONGEST_HEAD = 8192;

export function malformedRanges(problem: string): SoukError {
  return new SoukError("Malformed", `bad reply to a range request: ${problem}`, {
    format: "byteranges",
  });
}

export function parseContentRange(header = ""): ContentRange {
  const [, first, last, size] =
    /^bytes[ =]+(\d{1,15})-(\d{1,15})\/(\d{1,15}|\*)$/i.exec(header.trim()) ?? [];
  const range = { offset: Number(first), length: Number(last) - Number(first) + 1 };
  if (!(range.length > 0) || Number(last) >= Number(size))
    throw malformedRanges("no valid Content-Range");
  return size === "*" ? range : { ...range, size: Number(size) };
}

export function boundaryOf(contentType = ""): string | undefined {
  const [, inQuotes, bare] =
    /^multipart\/(?:x-)?byteranges\s*;.*?boundary=(?:"([^"]+)"|([^\s;]+))/i.exec(contentType) ?? [];
  return inQuotes ?? bare;
}

/** Decodes `multipart/byteranges`. Each part must be just as long as its `Content-Range` says. */
export class ByterangesDecoder {
  readonly #queue = new ChunkQueue();
  #state: "preamble" | "headers" | "body" | "lineEnd" | "boundary" | "done" = "preamble";
  #contentRange: string | undefined;
  #left = 0;
  #head = 0;

  constructor(
    private readonly boundary: string,
    private readonly sink: PartSink,
  ) {}

  push(chunk: Uint8Array): void {
    this.#queue.push(chunk);
    while (this.#queue.length > 0) {
      if (this.#state === "body") {
        const bytes = this.#queue.takeSome(this.#left);
        this.sink.data(bytes);
        this.#left -= bytes.length;
        if (this.#left === 0) this.#state = "lineEnd";
        continue;
      }
      const length = this.#queue.indexOf(10) + 1;
      if (this.#head + (length || this.#queue.length) > LONGEST_HEAD)
        throw malformedRanges("too much text between parts");
      if (length === 0) return;
      this.#head += length;
      this.#line(byteStringOf(this.#queue.take(length)));
    }
  }

  end(): void {
    if (this.#state === "boundary") this.#line(byteStringOf(this.#queue.take(this.#queue.length)));
    if (this.#state !== "done") throw malformedRanges("it ends early");
  }

  #line(raw: string): void {
    const line = raw.trimEnd();
    if (this.#state === "lineEnd") {
      // With a bare LF allowed, a part that is one byte short would pass, ending in the CR.
      if (raw !== "\r\n") throw malformedRanges("a part is not as long as it says");
      this.#state = "boundary";
    } else if (this.#state === "headers") this.#header(line);
    else if (this.#state !== "done") {
      const next =
        line === `--${this.boundary}`
          ? "headers"
          : line === `--${this.boundary}--`
            ? "done"
            : undefined;
      if (this.#state === "boundary" && !next)
        throw malformedRanges("a part is not as long as it says");
      if (this.#state === "boundary") this.sink.end();
      this.#state = next ?? this.#state;
    }
  }

  #header(line: string): void {
    this.#contentRange = /^content-range:(.*)/i.exec(line)?.[1] ?? this.#contentRange;
    if (line !== "") return;
    const range = parseContentRange(this.#contentRange);
    this.sink.begin(range);
    [this.#state, this.#left, this.#head, this.#contentRange] = [
      "body",
      range.length,
      0,
      undefined,
    ];
  }
}
