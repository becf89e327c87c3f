import { byteStringOf } from "@souk/bytes";
import type { IndexKind, IndexShape } from "./graph-index.ts";
import { type IndexOrigin, malformedIndex } from "./index-file.ts";

export interface IndexHeader {
  readonly count: number;
  /** The number of pages in each row of a B+tree, from the root down. */
  readonly rows: readonly number[];
  /** The size of the header itself. */
  readonly length: number;
}

const SIGNATURES = { btree: "B+Tree Graph Index 2\n", flat: "Bazaar Graph Index 1\n" };
const OPTIONS = /^node_ref_lists=(\d{1,2})\nkey_elements=(\d{1,2})\nlen=(\d{1,10})\n/;
const ROWS = /^row_lengths=((?:[1-9]\d{0,8}(?:,[1-9]\d{0,8})*)?)\n/;
const MAX_HEADER = 200;

export function formatHeader(
  kind: IndexKind,
  shape: IndexShape,
  count: number,
  rows: readonly number[] = [],
): string {
  const options = `node_ref_lists=${shape.referenceLists}\nkey_elements=${shape.keyWidth}\nlen=${count}\n`;
  return SIGNATURES[kind] + options + (kind === "btree" ? `row_lengths=${rows.join(",")}\n` : "");
}

export function parseHeader(
  kind: IndexKind,
  bytes: Uint8Array,
  { path, shape }: IndexOrigin,
): IndexHeader {
  const text = byteStringOf(bytes, 0, Math.min(bytes.length, MAX_HEADER));
  if (!text.startsWith(SIGNATURES[kind])) {
    throw malformedIndex(path, 0, `lacks the signature "${SIGNATURES[kind].trim()}"`);
  }
  let length = SIGNATURES[kind].length;
  const options = OPTIONS.exec(text.slice(length));
  if (!options) throw malformedIndex(path, length, "has bad options");
  if (Number(options[1]) !== shape.referenceLists || Number(options[2]) !== shape.keyWidth) {
    const expected = `${shape.referenceLists} and ${shape.keyWidth}`;
    const problem = `declares ${options[1]} reference lists and ${options[2]} key parts, not ${expected},`;
    throw malformedIndex(path, length, problem);
  }
  length += options[0].length;
  const count = Number(options[3]);
  if (kind === "flat") return { count, rows: [], length };
  const rowsLine = ROWS.exec(text.slice(length));
  const rows = rowsLine?.[1] ? rowsLine[1].split(",").map(Number) : [];
  if (!rowsLine || rows[0] !== (count > 0 ? 1 : undefined)) {
    throw malformedIndex(path, length, "has bad row lengths");
  }
  return { count, rows, length: length + rowsLine[0].length };
}
