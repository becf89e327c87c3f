import type { ByteString } from "@souk/bytes";
import { splitLines } from "../diff/lines.ts";
import type { Match } from "../diff/patience.ts";
import { corruptRecord, type KnitRecord, type RecordBody } from "./knit-record.ts";

/** Lines as a knit stores them: each with an LF, and in an annotated knit after their origin. */
export type StoredLines = readonly ByteString[];

/** Replaces the lines from `start` up to `end` of the base. */
export interface Hunk {
  readonly start: number;
  readonly end: number;
  readonly lines: StoredLines;
}

const HUNK_HEADER = /^(\d{1,10}),(\d{1,10}),(\d{1,10})\n$/;

/** The hunks of a record. A full text is one hunk against nothing. */
export function parseHunks(record: KnitRecord, body: RecordBody, keepOrigins = false): Hunk[] {
  const lines = splitLines(body.bytes);
  if (lines.length !== body.lineCount) {
    throw corruptRecord(record, `has ${lines.length} lines, not ${body.lineCount}`);
  }
  const content = (stored: StoredLines): StoredLines => {
    if (!record.annotated) return stored;
    if (!stored.every((line) => line.includes(" "))) {
      throw corruptRecord(record, "has a line without an origin");
    }
    return keepOrigins ? stored : stored.map(withoutOrigin);
  };
  if (record.base === undefined) return [{ start: 0, end: 0, lines: content(lines) }];
  const hunks: Hunk[] = [];
  for (let at = 0, reached = 0; at < lines.length; ) {
    const header = HUNK_HEADER.exec(lines[at++] as string);
    const [start, end, count] = [Number(header?.[1]), Number(header?.[2]), Number(header?.[3])];
    if (!(reached <= start && start <= end && at + count <= lines.length)) {
      throw corruptRecord(record, `has a bad hunk header on line ${at + 1}`);
    }
    hunks.push({ start, end, lines: content(lines.slice(at, at + count)) });
    at += count;
    reached = end;
  }
  return hunks;
}

export function withoutOrigin(line: ByteString): ByteString {
  return line.slice(line.indexOf(" ") + 1) as ByteString;
}

export function serializeHunks(hunks: readonly Hunk[]): string[] {
  return hunks.flatMap(({ start, end, lines }) => [`${start},${end},${lines.length}\n`, ...lines]);
}

export function applyHunks(
  record: KnitRecord,
  base: StoredLines,
  hunks: readonly Hunk[],
): StoredLines {
  if ((hunks.at(-1)?.end ?? 0) > base.length) {
    throw corruptRecord(record, `reaches past the ${base.length} lines of its base`);
  }
  let length = base.length;
  for (const { start, end, lines } of hunks) length += lines.length - (end - start);
  const result = new Array<ByteString>(length);
  let from = 0;
  let to = 0;
  for (const { start, end, lines } of hunks) {
    while (from < start) result[to++] = base[from++] as ByteString;
    for (const line of lines) result[to++] = line;
    from = end;
  }
  while (from < base.length) result[to++] = base[from++] as ByteString;
  return result;
}

/** The hunks that turn a base of `baseLength` lines into `lines`, given the runs that they share. */
export function hunksBetween(
  matches: readonly Match[],
  baseLength: number,
  lines: StoredLines,
): Hunk[] {
  const hunks: Hunk[] = [];
  let start = 0;
  let taken = 0;
  for (const { from, to, count } of [
    ...matches,
    { from: baseLength, to: lines.length, count: 0 },
  ]) {
    if (from > start || to > taken) hunks.push({ start, end: from, lines: lines.slice(taken, to) });
    start = from + count;
    taken = to + count;
  }
  return hunks;
}

/** The reverse: the runs that hunks leave alone, in a result of `length` lines. */
export function matchesOf(hunks: readonly Hunk[], length: number): Match[] {
  const matches: Match[] = [];
  let from = 0;
  let to = 0;
  for (const { start, end, lines } of hunks) {
    if (start > from) matches.push({ from, to, count: start - from });
    to += start - from + lines.length;
    from = end;
  }
  if (to < length) matches.push({ from, to, count: length - to });
  return matches;
}

/** The lines of a text, in the form in which a knit stores them. */
export function storedLinesOf(text: Uint8Array): { lines: StoredLines; noEol: boolean } {
  const lines = splitLines(text);
  const noEol = lines.at(-1)?.endsWith("\n") === false;
  if (noEol) lines.push(`${lines.pop()}\n` as ByteString);
  return { lines, noEol };
}
