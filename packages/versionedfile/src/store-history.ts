import type { ByteString } from "@souk/bytes";
import { splitLines } from "./diff/lines.ts";
import { loadAncestry } from "./graph/ancestry.ts";
import { KnownGraph } from "./graph/known-graph.ts";
import { distinctJoinedKeys, joinedParentMap } from "./joined-access.ts";
import type { JoinedKey, Key } from "./key.ts";
import { readTexts } from "./record-batches.ts";
import type { VersionedFiles } from "./versioned-files.ts";

/** A line, and one of the texts that hold it. */
export interface KeyedLine {
  readonly key: Key;
  readonly line: ByteString;
}

/**
 * Every line that these texts add, in batches and in no set order. A line that they only keep from
 * their parents may come too. An absent key fails with `RecordAbsent`.
 */
export async function* linesAddedOrPresent(
  store: VersionedFiles,
  keys: Iterable<Key>,
  options: { readonly signal?: AbortSignal } = {},
): AsyncGenerator<KeyedLine[]> {
  for await (const records of readTexts(store, keys, options)) {
    yield records.flatMap(({ key, text }) => splitLines(text).map((line) => ({ key, line })));
  }
}

/** These keys and all their ancestors, under joined keys, ready for many questions about heads. */
export async function knownAncestry(
  store: VersionedFiles,
  keys: Iterable<Key>,
): Promise<KnownGraph<JoinedKey>> {
  const start = distinctJoinedKeys(keys);
  return new KnownGraph(await loadAncestry((asked) => joinedParentMap(store, asked), start));
}
