import { LONGEST_BASE128, writeBase128 } from "./base128.ts";
import { DELTA, FULLTEXT } from "./block.ts";
import { type Copy, deltaBound, viewOf, writeDelta } from "./delta.ts";
import { MatchIndex } from "./match-index.ts";

const SEARCH_STEP = 128 << 10;

/** A text in the form in which a group would hold it. */
export interface Encoded {
  readonly kind: typeof DELTA | typeof FULLTEXT;
  /** Good until the group encodes another text. */
  readonly body: Uint8Array;
  /** The start and end of each run in `body` that later texts can copy. */
  readonly runs: readonly number[];
}

export function asFulltext(text: Uint8Array): Encoded {
  return { kind: FULLTEXT, body: text, runs: [0, text.length] };
}

/** The bytes in front of a record's body. */
export function recordPrefix({ kind, body }: Encoded): Uint8Array {
  const prefix = new Uint8Array(1 + LONGEST_BASE128);
  prefix[0] = kind;
  return prefix.subarray(0, writeBase128(prefix, 1, body.length));
}

/** The content of a block that is being built: each text whole, or as a delta on what came before. */
export class Group {
  size = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  #view: DataView = new DataView(this.#bytes.buffer);
  #scratch: Uint8Array = new Uint8Array(0);
  readonly #index = new MatchIndex();
  /** Indexed only when another text comes, since most groups of a commit hold just one. */
  #newRuns: readonly number[] = [];
  #newRunsStart = 0;

  get content(): Uint8Array {
    return this.#bytes.subarray(0, this.size);
  }

  /** Finds the shorter form of a text. It yields between steps, so that the caller can pause. */
  *encode(text: Uint8Array): Generator<void, Encoded> {
    if (this.size === 0) return asFulltext(text);
    this.#indexNewRuns();
    const view = viewOf(text);
    const copies: Copy[] = [];
    for (let at = 0; ; yield) {
      at = this.#index.search(this.#view, this.size, view, at, at + SEARCH_STEP, copies);
      if (at >= text.length) break;
    }
    // A full text is the better source for those that follow, so a delta has to save much.
    const longest = text.length / 2;
    const inserted = copies.reduce((left, copy) => left - copy.length, text.length);
    if (inserted > longest) return asFulltext(text);
    const bound = deltaBound(text.length, copies.length);
    if (this.#scratch.length < bound) this.#scratch = Buffer.allocUnsafeSlow(bound * 2);
    const runs: number[] = [];
    const length = writeDelta(this.#scratch, text, copies, runs);
    return { kind: DELTA, body: this.#scratch.subarray(0, length), runs };
  }

  append(record: Encoded): void {
    this.#reserve(this.size + 1 + LONGEST_BASE128 + record.body.length);
    this.#bytes[this.size] = record.kind;
    const start = writeBase128(this.#bytes, this.size + 1, record.body.length);
    this.#bytes.set(record.body, start);
    this.size = start + record.body.length;
    this.#newRuns = record.runs;
    this.#newRunsStart = start;
  }

  #indexNewRuns(): void {
    const [runs, start] = [this.#newRuns, this.#newRunsStart];
    for (let at = 0; at < runs.length; at += 2) {
      this.#index.add(this.#view, start + (runs[at] as number), start + (runs[at + 1] as number));
    }
    this.#newRuns = [];
  }

  #reserve(size: number): void {
    if (size <= this.#bytes.length) return;
    const bytes = Buffer.allocUnsafeSlow(Math.max(size, this.#bytes.length * 2));
    bytes.set(this.content);
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
  }
}
