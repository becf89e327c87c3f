import { type ByteString, bytesOf, checkLimit } from "@souk/bytes";
import { type BodyCodec, badBody, linesOf, splitOn } from "./body-codec.ts";

/** One revision id, or one pack name, on each line. */
export const linesBody: BodyCodec<readonly ByteString[]> = {
  encode: (lines) => bytesOf(lines.join("\n")),
  decode: linesOf,
};

type Range = { readonly offset: number; readonly length: number };

/** The request of `readv`. More than `maxRanges` fail with `LimitExceeded`. */
export const rangesBody = {
  encode: (ranges: readonly Range[]): Uint8Array =>
    bytesOf(ranges.map(({ offset, length }) => `${offset},${length}`).join("\n")),
  decode(body: Uint8Array, maxRanges = 100_000): Range[] {
    let count = body.length > 0 ? 1 : 0;
    for (let at = 0; at < body.length - 1; at++) if (body[at] === 10) count++;
    checkLimit("the number of ranges", count, maxRanges);
    return linesOf(body).map((line) => {
      const [, offset, length] = /^([0-9]{1,15}),([0-9]{1,15})$/.exec(line) ?? [];
      if (!length) throw badBody("a range", line);
      return { offset: Number(offset), length: Number(length) };
    });
  },
};

/** Revisions with their parents, and those that were looked for and are absent. */
export interface ParentLines {
  readonly parents: ReadonlyMap<ByteString, readonly ByteString[]>;
  readonly missing: readonly ByteString[];
}

const MISSING = "missing:";

/** The reply of `get_revision_graph`, and of `get_parent_map` inside its bzip2. */
export const parentsBody: BodyCodec<ParentLines> = {
  encode({ parents, missing }) {
    const lines = missing.map((id) => MISSING + id);
    for (const [id, ids] of parents) lines.push(ids.length > 0 ? `${id} ${ids.join(" ")}` : id);
    return bytesOf(lines.sort().join("\n"));
  },
  decode(body) {
    const parents = new Map<ByteString, ByteString[]>();
    const missing: ByteString[] = [];
    for (const line of linesOf(body)) {
      const [id, ...ids] = splitOn(line, " ");
      if (!id || ids.includes("" as ByteString)) throw badBody("a revision and its parents", line);
      if (id.startsWith(MISSING)) missing.push(id.slice(MISSING.length) as ByteString);
      else parents.set(id, ids);
    }
    return { parents, missing };
  },
};

type Pair = readonly [ByteString, ByteString];

function pairsBody(separator: string, what: string): BodyCodec<readonly Pair[]> {
  return {
    encode: (pairs) => bytesOf(pairs.map((pair) => pair.join(separator)).join("\n")),
    decode: (body) =>
      linesOf(body).map((line) => {
        const [first, second, extra] = splitOn(line, separator);
        if (!first || !second || extra !== undefined) throw badBody(what, line);
        return [first, second];
      }),
  };
}

/** The request of `iter_files_bytes`: file ids with revision ids. */
export const textKeysBody = pairsBody("\0", "a file id and a revision id");

/** The request of `get_stream_for_missing_keys`: names of stores with revision ids. */
export const missingKeysBody = pairsBody("\t", "a store and a revision id");

/** Which of the texts asked for comes next in the reply of `iter_files_bytes`, or is absent. */
export interface TextHeader {
  readonly index: number;
  readonly absent?: Pair;
}

/** The line before each text in the reply of `iter_files_bytes`, with its newline. */
export const textHeader: BodyCodec<TextHeader> = {
  encode: ({ index, absent }) =>
    bytesOf(absent ? `absent\0${absent.join("\0")}\0${index}\n` : `ok\0${index}\n`),
  decode(line) {
    const [text = "" as ByteString] = linesOf(line);
    const [status, ...words] = splitOn(text, "\0");
    const index = /^[0-9]{1,15}$/.test(words.at(-1) ?? "") ? Number(words.pop()) : -1;
    const [fileId, revisionId] = words;
    if (index >= 0 && status === "ok" && words.length === 0) return { index };
    if (index >= 0 && status === "absent" && fileId && revisionId) {
      return { index, absent: [fileId, revisionId] };
    }
    throw badBody("the header of a text", text);
  },
};
