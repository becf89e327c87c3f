import { deflateRawSync } from "node:zlib";
import {
  type ByteString,
  byteString,
  bytesOf,
  concatBytes,
  SoukError,
  TimeSlice,
} from "@souk/bytes";
import { parentsBody } from "@souk/protocol";
import {
  type LocalRepository,
  NULL_REVISION,
  type ParentMap,
  type RevisionId,
} from "@souk/repository";
import { decodeSearch } from "@souk/repository/internal";

/** A reply goes on with ancestors that were not asked for until it is about this large. */
const COMPRESSED_BYTES = 64 << 10;
/** Until this many revisions have been looked up, that is cheaper than reading the whole graph. */
const SHORT_WALK = 40;
const INCLUDE_MISSING = "include-missing:";

/** Guesses how far lines will compress, from the first of them. */
class SizeEstimate {
  #sample = "";
  #bytes = 0;
  #enough = Number.POSITIVE_INFINITY;

  add(id: string, parents: readonly string[]): void {
    const line = `${id} ${parents.join(" ")}\n`;
    this.#bytes += line.length;
    if (this.#sample.length >= COMPRESSED_BYTES) return;
    this.#sample += line;
    if (this.#sample.length < COMPRESSED_BYTES) return;
    const ratio = this.#sample.length / deflateRawSync(bytesOf(this.#sample)).length;
    this.#enough = COMPRESSED_BYTES * ratio;
  }

  get isFull(): boolean {
    return this.#bytes >= this.#enough;
  }
}

/** What the client says that it has seen. Its count shows whether it saw the same graph. */
async function seenByClient(
  repository: LocalRepository,
  recipe: Uint8Array,
): Promise<{ has(id: RevisionId): boolean }> {
  const search = decodeSearch(concatBytes([bytesOf("search\n"), recipe]));
  const seen = await repository.graph.resolve(search);
  if (search.kind !== "range") return seen;
  // Breezy counts the null revision too, where its walk gets there.
  const reachesNull =
    search.start.includes(NULL_REVISION) || [...seen.values()].some(({ length }) => length === 0);
  const count = seen.size + Number(reachesNull && !search.stop.includes(NULL_REVISION));
  if (count === search.count) return seen;
  const message = `the client's search finds ${count} revisions here, not ${search.count}`;
  throw new SoukError("ServerError", message, { error: [byteString("NoSuchRevision")] });
}

/** The lines of a reply to `get_parent_map`: what was asked for, then generations of ancestors. */
export async function parentLines(
  repository: LocalRepository,
  args: readonly ByteString[],
  recipe: Uint8Array,
): Promise<Uint8Array> {
  const asked = new Set(args);
  const listsGhosts = asked.delete(byteString(INCLUDE_MISSING));
  const seen = await seenByClient(repository, recipe);
  const parents = new Map<RevisionId, readonly RevisionId[]>();
  const missing: RevisionId[] = [];
  const reached = new Set(asked);
  const [size, slice] = [new SizeEstimate(), new TimeSlice()];
  let whole: ParentMap | undefined;
  for (let generation = [...asked]; generation.length > 0 && !size.isFull; ) {
    if (reached.size > SHORT_WALK) whole ??= await repository.graph.whole();
    const graph = whole ?? (await repository.parentMap(generation));
    const next: RevisionId[] = [];
    for (const id of generation) {
      const found = id === NULL_REVISION ? [] : graph.get(id);
      for (const parent of found ?? [])
        if (!reached.has(parent) && reached.add(parent)) next.push(parent);
      if ((seen.has(id) && !asked.has(id)) || (!found && !listsGhosts)) continue;
      if (found) parents.set(id, found);
      else missing.push(id);
      size.add(id, found ?? []);
    }
    generation = next;
    if (slice.isOver) await slice.pause();
  }
  return parentsBody.encode({ parents, missing });
}
