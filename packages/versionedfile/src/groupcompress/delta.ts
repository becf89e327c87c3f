import { endOfBase128, readBase128, writeBase128 } from "./base128.ts";

// A delta is the length of its text and then instructions. A byte from 1 to 127 inserts that many
// bytes, which follow. A byte with the top bit set copies from earlier in the block: its low seven
// bits say which of four offset bytes and three length bytes follow, the others being zero.
export const LONGEST_INSERT = 0x7f;
export const LONGEST_COPY = 0x10000;
const SHORT_RUN = 128;

/** The length that a delta claims for its text, or -1 if it has none. */
export function claimedLength(bytes: Uint8Array, start: number, end: number): number {
  const next = endOfBase128(bytes, start, end);
  return next < 0 ? -1 : readBase128(bytes, start, next);
}

/**
 * Runs the delta between `start` and `end`, and says whether it is sound: it copies only from the
 * first `sourceLength` bytes of the block, and makes a text of the length that it claims. With
 * `out`, which must have room for that length, `bytes` is the whole block and the text is made.
 */
export function runDelta(
  bytes: Uint8Array,
  start: number,
  end: number,
  sourceLength: number,
  out?: Output,
): boolean {
  let at = endOfBase128(bytes, start, end);
  if (at < 0) return false;
  const size = readBase128(bytes, start, at);
  let made = 0;
  while (at < end) {
    const code = bytes[at++] as number;
    let from = at;
    let length = code;
    if (code > LONGEST_INSERT) {
      from = code & 1 ? (bytes[at++] as number) : 0;
      if (code & 2) from |= (bytes[at++] as number) << 8;
      if (code & 4) from |= (bytes[at++] as number) << 16;
      if (code & 8) from += (bytes[at++] as number) * 0x1000000;
      length = code & 16 ? (bytes[at++] as number) : 0;
      if (code & 32) length |= (bytes[at++] as number) << 8;
      if (code & 64) length |= (bytes[at++] as number) << 16;
      length ||= LONGEST_COPY;
      if (from + length > sourceLength) return false;
    } else at += length;
    if (length === 0 || at > end || made + length > size) return false;
    if (out) copyRun(from, length, out, out.start + made);
    made += length;
  }
  return made === size;
}

/** Where texts are made. Past the end of a text, `SLACK` more bytes may be overwritten. */
export interface Output {
  /** The block. */
  readonly source: DataView;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Where the text starts in `bytes`. */
  readonly start: number;
}

export const SLACK = 16;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Most runs are short, and for those, whole words are faster than making a view to copy from. */
function copyRun(from: number, length: number, out: Output, at: number): void {
  const { source, view } = out;
  if (length > SHORT_RUN || from + length + SLACK > source.byteLength) {
    out.bytes.set(new Uint8Array(source.buffer, source.byteOffset + from, length), at);
    return;
  }
  for (let done = 0; done < length; done += SLACK) {
    const i = from + done;
    const j = at + done;
    view.setInt32(j, source.getInt32(i, true), true);
    view.setInt32(j + 4, source.getInt32(i + 4, true), true);
    view.setInt32(j + 8, source.getInt32(i + 8, true), true);
    view.setInt32(j + 12, source.getInt32(i + 12, true), true);
  }
}

/** A part of a text that the block holds already. */
export interface Copy {
  /** Where it starts in the text. */
  readonly at: number;
  /** Where it starts in the block. */
  readonly from: number;
  readonly length: number;
}

/** The most bytes that `writeDelta` takes for a text with this many copies. */
export function deltaBound(textLength: number, copies: number): number {
  return textLength + Math.ceil(textLength / 64) + 9 * copies + 16;
}

/**
 * Writes the delta that makes `text` from these copies, and returns its length. The start and end
 * of each inserted run, within the delta, are added to `inserts`.
 */
export function writeDelta(
  out: Uint8Array,
  text: Uint8Array,
  copies: readonly Copy[],
  inserts: number[],
): number {
  let at = writeBase128(out, 0, text.length);
  let done = 0;
  for (let next = 0; next <= copies.length; next++) {
    const copy = copies[next];
    for (const stop = copy ? copy.at : text.length; done < stop; ) {
      const length = Math.min(stop - done, LONGEST_INSERT);
      out[at++] = length;
      for (let n = 0; n < length; n++) out[at + n] = text[done + n] as number;
      inserts.push(at, at + length);
      at += length;
      done += length;
    }
    if (!copy) break;
    for (let part = 0; part < copy.length; part += LONGEST_COPY) {
      at = writeCopy(out, at, copy.from + part, Math.min(copy.length - part, LONGEST_COPY));
    }
    done += copy.length;
  }
  return at;
}

export function writeCopy(out: Uint8Array, start: number, from: number, length: number): number {
  let code = 0x80;
  let at = start + 1;
  for (let field = 0; field < 6; field++) {
    const byte = (field < 4 ? from >>> (8 * field) : length >>> (8 * (field - 4))) & 0xff;
    if (byte === 0) continue;
    code |= 1 << field;
    out[at++] = byte;
  }
  out[start] = code;
  return at;
}
