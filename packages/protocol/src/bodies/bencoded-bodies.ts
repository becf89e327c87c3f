import {
  type Bencoded,
  type ByteString,
  bdecode,
  bencode,
  byteString,
  decodeText,
  encodeText,
} from "@souk/bytes";
import { type BodyCodec, badBody } from "./body-codec.ts";

function listOf(value: Bencoded | undefined, what: string): readonly Bencoded[] {
  if (Array.isArray(value)) return value;
  throw badBody(what);
}

/** A list of at least two strings. */
function row(value: Bencoded, what: string): [ByteString, ByteString, ...ByteString[]] {
  const items = listOf(value, what);
  if (items.length < 2 || items.some((item) => typeof item !== "string")) throw badBody(what);
  return items as [ByteString, ByteString];
}

const rows = (value: Bencoded | undefined, what: string): ReturnType<typeof row>[] =>
  listOf(value, what).map((item) => row(item, what));

/** The reply of `annotate_file_revision`. */
export const annotationsBody: BodyCodec<readonly { origin: ByteString; line: ByteString }[]> = {
  encode: (lines) => bencode(lines.map(({ origin, line }) => [origin, line])),
  decode: (body) => rows(bdecode(body), "annotations").map(([origin, line]) => ({ origin, line })),
};

/** The second value of the reply `missing-basis`. Each key starts with the name of its store. */
export const missingBasis: BodyCodec<{
  readonly resumeTokens: readonly ByteString[];
  readonly missingKeys: readonly (readonly string[])[];
}> = {
  encode: ({ resumeTokens, missingKeys }) =>
    bencode([resumeTokens, missingKeys.map((key) => key.map(byteString))]),
  decode(body) {
    const [tokens, keys] = listOf(bdecode(body), "missing keys");
    const resumeTokens = listOf(tokens, "tokens");
    if (!resumeTokens.every((token) => typeof token === "string")) throw badBody("tokens");
    return { resumeTokens, missingKeys: rows(keys, "missing keys") };
  },
};

type BranchEntry = { readonly kind: "branch" | "ref"; readonly formatOrUrl: ByteString };

/** The reply of `get_branches`, by name. The default branch has the empty name. */
export const branchesBody: BodyCodec<ReadonlyMap<string, BranchEntry>> = {
  encode(branches) {
    const entries = new Map<ByteString, Bencoded>();
    for (const [name, { kind, formatOrUrl }] of branches) {
      entries.set(encodeText(name), [byteString(kind), formatOrUrl]);
    }
    return bencode(entries);
  },
  decode(body) {
    const entries = bdecode(body);
    if (!(entries instanceof Map)) throw badBody("branches");
    const branches = new Map<string, BranchEntry>();
    for (const [name, entry] of entries) {
      const [word, formatOrUrl] = row(entry, "a branch");
      const kind: string = word;
      if (kind !== "branch" && kind !== "ref") throw badBody("a kind of branch", word);
      branches.set(decodeText(name), { kind, formatOrUrl });
    }
    return branches;
  },
};

/** The reply of `get_all_reference_info`. */
export const referencesBody: BodyCodec<
  readonly { readonly fileId: ByteString; readonly location: string; readonly path?: string }[]
> = {
  encode: (references) =>
    bencode(
      references.map(({ fileId, location, path = "" }) => [
        fileId,
        encodeText(location),
        encodeText(path),
      ]),
    ),
  decode: (body) =>
    rows(bdecode(body), "references").map(([fileId, location, path]) => ({
      fileId,
      location: decodeText(location),
      ...(path ? { path: decodeText(path) } : {}),
    })),
};
