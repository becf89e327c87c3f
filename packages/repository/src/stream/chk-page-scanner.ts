import { type ByteString, byteStringOf, checkLimit, SoukError } from "@souk/bytes";
import type { JoinedKey } from "@souk/versionedfile";

/** Told what a page refers to. `prefix` is the start of every search key below the child. */
export interface PageListener {
  child(key: JoinedKey, prefix: string): void;
  /** Without it, leaves are not parsed. */
  text?: ((key: JoinedKey) => void) | undefined;
}

interface ScannedPage {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly bodyStart: number;
}

const NEWLINE = 10;
const HEADER_LINES = 5;
/** `sha1:` and forty digits. */
const KEY_LENGTH = 45;
const MAX_PREFIX_LENGTH = 256;
const REMEMBERED_PAGES = 1024;

/**
 * Reports the children and text keys of CHK pages without building nodes. A history holds thousands
 * of versions of each inner page that differ in a few lines, so a line that the last page at the
 * same place had too is not reported again.
 */
export class ChkPageScanner {
  readonly #lastAtPrefix = new Map<string, ScannedPage>();
  readonly #listener: PageListener;

  constructor(listener: PageListener) {
    this.#listener = listener;
  }

  scan(key: JoinedKey, bytes: Uint8Array): "leaf" | "inner" {
    const kind = byteStringOf(bytes, 0, Math.min(9, bytes.length));
    if (kind === "chknode:\n") {
      this.#scanInner(key, bytes);
      return "inner";
    }
    if (kind !== "chkleaf:\n") throw malformedPage(key, "is neither a leaf nor an inner page");
    if (this.#listener.text) scanLeaf(key, byteStringOf(bytes), this.#listener.text);
    return "leaf";
  }

  #scanInner(key: JoinedKey, bytes: Uint8Array): void {
    let prefixStart = 0;
    let bodyStart = 0;
    for (let line = 0; line < HEADER_LINES; line++) {
      prefixStart = bodyStart;
      bodyStart = lineEnd(key, bytes, bodyStart) + 1;
    }
    const prefix = byteStringOf(bytes, prefixStart, bodyStart - 1);
    const page = {
      bytes,
      bodyStart,
      view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    };
    const last = this.#lastAtPrefix.get(prefix);
    for (let at = bodyStart, lastAt = last?.bodyStart ?? 0; at < bytes.length; ) {
      if (last) {
        const shared = sharedLines(page, at, last, lastAt);
        at += shared;
        lastAt += shared;
        if (at === bytes.length) break;
      }
      const end = lineEnd(key, bytes, at);
      const separator = end - KEY_LENGTH - 1;
      if (separator < at || bytes[separator] !== 0) throw malformedPage(key, "has a bad child");
      checkLimit(
        "the length of a CHK search key",
        prefix.length + separator - at,
        MAX_PREFIX_LENGTH,
      );
      this.#listener.child(
        byteStringOf(bytes, separator + 1, end),
        prefix + byteStringOf(bytes, at, separator),
      );
      // Lines are sorted, so this finds the line of the last page that may match the next one.
      while (
        last &&
        lastAt < last.bytes.length &&
        (last.bytes[lastAt] as number) <= (bytes[at] as number)
      ) {
        lastAt = last.bytes.indexOf(NEWLINE, lastAt) + 1;
      }
      at = end + 1;
    }
    if (this.#lastAtPrefix.size >= REMEMBERED_PAGES) this.#lastAtPrefix.clear();
    this.#lastAtPrefix.set(prefix, page);
  }
}

/** The length of the whole lines with which both pages go on. */
function sharedLines(a: ScannedPage, aAt: number, b: ScannedPage, bAt: number): number {
  const most = Math.min(a.bytes.length - aAt, b.bytes.length - bAt);
  const { view: aView, bytes } = a;
  const bView = b.view;
  let same = 0;
  while (same + 4 <= most && aView.getInt32(aAt + same, true) === bView.getInt32(bAt + same, true))
    same += 4;
  while (same < most && bytes[aAt + same] === b.bytes[bAt + same]) same++;
  while (same > 0 && bytes[aAt + same - 1] !== NEWLINE) same--;
  return same;
}

function lineEnd(key: JoinedKey, bytes: Uint8Array, from: number): number {
  const end = bytes.indexOf(NEWLINE, from);
  if (end < 0) throw malformedPage(key, "is cut short");
  return end;
}

/** Each item is a key line that ends with a count, then `kind: id`, parent, name, revision and more. */
function scanLeaf(key: JoinedKey, page: ByteString, report: (key: JoinedKey) => void): void {
  const after = (from: number, lines: number): number => {
    let at = from;
    for (let line = 0; line < lines; line++) {
      at = page.indexOf("\n", at) + 1;
      if (at === 0) throw malformedPage(key, "is cut short");
    }
    return at;
  };
  for (let at = after(0, HEADER_LINES); at < page.length; ) {
    const value = after(at, 1);
    const lines = Number(page.slice(page.lastIndexOf("\0", value - 1) + 1, value - 1));
    const parent = after(value, 1);
    const id = page.indexOf(": ", value) + 2;
    if (!(lines >= 4) || id < value || id >= parent) throw malformedPage(key, "has a bad entry");
    const revision = after(parent, 2);
    const rest = after(revision, 1);
    report(`${page.slice(id, parent - 1)}\0${page.slice(revision, rest - 1)}` as JoinedKey);
    at = after(rest, lines - 4);
  }
}

function malformedPage(key: JoinedKey, problem: string): SoukError {
  return new SoukError("Malformed", `the CHK page ${key} ${problem}`, {
    format: "CHK page",
    key: [key],
  });
}
