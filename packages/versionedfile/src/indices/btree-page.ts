import { inflateSync } from "node:zlib";
import { type ByteString, byteStringOf } from "@souk/bytes";
import type { JoinedKey } from "../key.ts";
import { ENTRY_BYTES, LIST_BYTES, NO_KEYS, REFERENCE_BYTES } from "./entry-memory.ts";
import type { IndexEntry } from "./graph-index.ts";
import { type IndexOrigin, malformedIndex, type ParsedEntries } from "./index-file.ts";

export const PAGE_SIZE = 4096;
export const MAX_EXPANDED_PAGE = 1 << 20;
export const LEAF_START = "type=leaf\n";
export const INTERNAL_START = "type=internal\n";

export interface InternalPage {
  /** The position of the first child in the row below. */
  readonly firstChild: number;
  /** The first key of each child but the first. */
  readonly dividers: readonly { readonly key: JoinedKey }[];
  readonly bytes: number;
}

function expand(compressed: Uint8Array, start: string, file: string, offset: number): Uint8Array {
  let bytes: Uint8Array;
  try {
    bytes = inflateSync(compressed, { maxOutputLength: MAX_EXPANDED_PAGE, chunkSize: 32 << 10 });
  } catch (error) {
    throw malformedIndex(
      file,
      offset,
      `has a page that does not expand (${(error as Error).message})`,
      error,
    );
  }
  if (byteStringOf(bytes, 0, start.length) === start && bytes.at(-1) === 10) return bytes;
  throw malformedIndex(file, offset, `has a page that is not of "${start.trim()}"`);
}

export function parseInternalPage(
  compressed: Uint8Array,
  file: string,
  offset: number,
): InternalPage {
  const text = byteStringOf(expand(compressed, INTERNAL_START, file, offset));
  const lines = text.split("\n");
  const firstChild = /^offset=(\d{1,9})$/.exec(lines[1] as string)?.[1];
  if (!firstChild) throw malformedIndex(file, offset, "has an inner page without its offset");
  const dividers = lines.slice(2, -1).map((key) => ({ key: key as JoinedKey }));
  return { firstChild: Number(firstChild), dividers, bytes: text.length + 80 * dividers.length };
}

/** The lines of a leaf, unparsed. */
export function leafLines(compressed: Uint8Array, file: string, offset: number): Uint8Array {
  return expand(compressed, LEAF_START, file, offset).subarray(LEAF_START.length);
}

/** Each line is the key, its reference lists and its value, with NUL between them. */
export function parseLeafPage(
  compressed: Uint8Array,
  { path, shape }: IndexOrigin,
  offset: number,
): ParsedEntries {
  const text = byteStringOf(expand(compressed, LEAF_START, path, offset));
  const { keyWidth, referenceLists } = shape;
  const unconnected = Array.from({ length: referenceLists }, () => NO_KEYS);
  const lists = new ReferenceLists(text, referenceLists);
  const entries: IndexEntry[] = [];
  for (let start = LEAF_START.length; start < text.length; ) {
    const end = text.indexOf("\n", start);
    let keyEnd = start - 1;
    for (let part = 0; part < keyWidth && keyEnd >= 0; part++)
      keyEnd = text.indexOf("\0", keyEnd + 1);
    let listsEnd = end;
    while (listsEnd > start && text.charCodeAt(listsEnd) !== 0) listsEnd--;
    const isBare = listsEnd - keyEnd === Math.max(referenceLists, 1);
    const references =
      keyEnd <= start || listsEnd <= keyEnd
        ? undefined
        : isBare
          ? unconnected
          : lists.parse(keyEnd + 1, listsEnd);
    if (!references) throw malformedIndex(path, offset, "has a page with a bad entry");
    const value = text.slice(listsEnd + 1, end) as ByteString;
    entries.push({ key: text.slice(start, keyEnd) as JoinedKey, value, references });
    start = end + 1;
  }
  return { entries, bytes: text.length + entries.length * ENTRY_BYTES + lists.bytes };
}

/** Cuts references out of a page, from start to end: tabs part the lists, and CR the keys. */
class ReferenceLists {
  bytes = 0;
  readonly #text: string;
  readonly #count: number;
  /** Most lists have one key, so the next CR is far away and is looked for only once. */
  #nextReturn = -1;

  constructor(text: string, count: number) {
    this.#text = text;
    this.#count = count;
  }

  parse(start: number, end: number): (readonly JoinedKey[])[] | undefined {
    if (this.#count === 0) return undefined;
    this.bytes += LIST_BYTES + 8 * this.#count;
    if (this.#count === 1) return [this.#list(start, end)];
    const lists = new Array<readonly JoinedKey[]>(this.#count);
    for (let at = 0, from = start; at < lists.length; at++) {
      const to = at === lists.length - 1 ? end : this.#text.indexOf("\t", from);
      if (to < 0 || to > end) return undefined;
      lists[at] = this.#list(from, to);
      from = to + 1;
    }
    return lists;
  }

  #list(start: number, end: number): readonly JoinedKey[] {
    if (start === end) return NO_KEYS;
    if (this.#nextReturn < start) {
      const found = this.#text.indexOf("\r", start);
      this.#nextReturn = found < 0 ? this.#text.length : found;
    }
    const joined = this.#text.slice(start, end);
    const keys = this.#nextReturn < end ? joined.split("\r") : [joined];
    this.bytes += LIST_BYTES + keys.length * REFERENCE_BYTES;
    return keys as JoinedKey[];
  }
}
