import { concatBytes } from "@souk/bytes";
import { spanAt } from "../derived/readv.ts";
import type { ByteRange } from "../transport.ts";
import { type ContentRange, malformedRanges, type PartSink } from "./byteranges.ts";

/** Picks the ranges that were asked for out of whatever parts a server sends. */
export class RangeCollector implements PartSink {
  /** The ranges that have come whole, or as far as the file goes. */
  readonly found = new Map<ByteRange, Uint8Array>();
  /** Whether the parts so far are just the ranges asked for, in their order. */
  exact = true;
  #parts = 0;
  #part: ContentRange = { offset: 0, length: 0 };
  #position = 0;
  #pieces = new Map<ByteRange, Uint8Array[]>();

  /** The ranges ascend and do not touch. */
  constructor(private readonly ranges: readonly ByteRange[]) {}

  begin(part: ContentRange): void {
    // Each range may come once alone and once in a merged part; a reply with more never ends.
    if (this.#parts > 2 * this.ranges.length) throw malformedRanges("it has too many parts");
    const asked = this.ranges[this.#parts++];
    [this.#part, this.#position, this.#pieces] = [part, part.offset, new Map()];
    this.exact &&=
      asked?.offset === part.offset && this.#endOf(asked) === part.offset + part.length;
  }

  data(bytes: Uint8Array): void {
    const start = this.#position;
    this.#position += bytes.length;
    if (this.#position > this.#part.offset + this.#part.length)
      throw malformedRanges("a part is longer than it says");
    for (let at = spanAt(this.ranges, start); at < this.ranges.length; at++) {
      const range = this.ranges[at] as ByteRange;
      if (range.offset >= this.#position) break;
      if (range.offset + range.length <= start) continue;
      const pieces = this.#pieces.get(range) ?? [];
      pieces.push(
        bytes.subarray(Math.max(range.offset - start, 0), range.offset + range.length - start),
      );
      this.#pieces.set(range, pieces);
    }
  }

  end(): void {
    const { offset, length, size } = this.#part;
    if (this.#position !== offset + length) throw malformedRanges("a part is shorter than it says");
    for (const [range, pieces] of this.#pieces) {
      const covered = range.offset >= offset && this.#endOf(range) <= this.#position;
      if (covered) this.found.set(range, concatBytes(pieces));
    }
    for (let at = this.ranges.length - 1; size !== undefined && at >= 0; at--) {
      const range = this.ranges[at] as ByteRange;
      if (range.offset < size) break;
      this.found.set(range, new Uint8Array(0));
    }
  }

  #endOf({ offset, length }: ByteRange): number {
    return Math.min(offset + length, this.#part.size ?? Number.POSITIVE_INFINITY);
  }
}
