import { quoteBytes, SoukError, unlessCode } from "@souk/bytes";
import {
  ancestry,
  annotate,
  type DerivedCache,
  ghostsOf,
  joinedParentMap,
  joinKey,
  readText,
  readTexts,
  type TextRecord,
  withFallbacks,
} from "@souk/versionedfile";
import type { RepositoryFormat } from "../formats/repository-format.ts";
import type { Inventory, InventoryEntry } from "../inventory/inventory.ts";
import { inventoryStore } from "../inventory/inventory-store.ts";
import type {
  AnnotatedLine,
  Cancellable,
  FileText,
  ParentMap,
  Repository,
  TextKey,
} from "../repository.ts";
import { NULL_REVISION, type Revision, type RevisionId } from "../revision/revision.ts";
import { parseRevision } from "../revision/revision-codec.ts";
import type { RepositoryStorage, Stores } from "../storage/repository-storage.ts";
import { visitTexts } from "../stream/visit-texts.ts";
import { RevisionGraph } from "./revision-graph.ts";

/** The reading half of a local repository: its own storage first, then each fallback in turn. */
export class StoredHistory {
  /** The repository's own revisions, without those of its fallbacks. */
  readonly graph: RevisionGraph;

  constructor(
    readonly format: RepositoryFormat,
    readonly storage: RepositoryStorage,
    readonly cache: DerivedCache,
    readonly fallbacks: readonly Repository[],
  ) {
    this.graph = new RevisionGraph(storage, cache);
  }

  /** The repository's own records, without those of its fallbacks. */
  get stores(): Stores {
    return this.storage.stores;
  }

  /** The stores with those of the fallbacks behind them. */
  async openStores(): Promise<Stores> {
    const opened = await Promise.all(this.fallbacks.map((fallback) => fallback.openStores?.()));
    const layered = Object.entries(this.stores)
      .filter(([, store]) => store)
      .map(([name, store]) => [
        name,
        withFallbacks(
          store,
          opened.flatMap((stores) => stores?.[name as keyof Stores] ?? []),
        ),
      ]);
    return Object.fromEntries(layered);
  }

  async refresh(): Promise<void> {
    await this.storage.refresh();
    for (const fallback of this.fallbacks) await fallback.refresh();
  }

  async allRevisionIds(): Promise<RevisionId[]> {
    const ids = new Set((await this.graph.whole()).keys());
    for (const fallback of this.fallbacks)
      for (const id of await fallback.allRevisionIds()) ids.add(id);
    return [...ids];
  }

  async parentMap(ids: Iterable<RevisionId>): Promise<ParentMap> {
    const wanted = [...ids];
    return this.#completed(await this.graph.parentMap(wanted), wanted, (fallback, left) =>
      fallback.parentMap(left),
    );
  }

  async ancestry(heads: Iterable<RevisionId>): Promise<ParentMap> {
    const start = [...heads].filter((id) => id !== NULL_REVISION);
    const own = await this.graph.resolve({ kind: "ancestry", heads: start });
    if (this.fallbacks.length === 0) return own;
    const all = new Map(own);
    for (const fallback of this.fallbacks) {
      const left = [...start.filter((id) => !all.has(id)), ...ghostsOf(all)];
      if (left.length > 0)
        for (const [id, parents] of await fallback.ancestry(left)) all.set(id, parents);
    }
    // Nearest first, as without fallbacks.
    return new Map(Array.from(ancestry(all, start), (id) => [id, all.get(id) ?? []]));
  }

  async revisions(ids: Iterable<RevisionId>): Promise<Map<RevisionId, Revision>> {
    const wanted = [...ids];
    const own = new Map<RevisionId, Revision>();
    await visitTexts(this.stores.revisions, wanted, (id, text) =>
      own.set(id, parseRevision(this.format, text, id)),
    );
    return (await this.#completed(own, wanted, (fallback, left) =>
      fallback.revisions(left),
    )) as typeof own;
  }

  async *inventories(
    ids: readonly RevisionId[],
    options: Cancellable = {},
  ): AsyncGenerator<Inventory> {
    const store = inventoryStore(this.format, this.stores, this.cache);
    const behind = this.#behind();
    if (!behind) return yield* store.read(ids, options);
    const present = await joinedParentMap(this.stores.inventories, ids);
    const own = store
      .read(
        ids.filter((id) => present.has(id)),
        options,
      )
      [Symbol.asyncIterator]();
    const others = behind
      .inventories(
        ids.filter((id) => !present.has(id)),
        options,
      )
      [Symbol.asyncIterator]();
    try {
      for (const id of ids) yield (await (present.has(id) ? own : others).next()).value;
    } finally {
      await others.return?.();
    }
  }

  async *fileTexts(keys: Iterable<TextKey>, options: Cancellable = {}): AsyncGenerator<FileText[]> {
    const { texts } = this.stores;
    const behind = this.#behind();
    if (!behind)
      return yield* readTexts(texts, keys, options) as AsyncIterable<(TextRecord & FileText)[]>;
    const wanted = [...keys];
    const present = await joinedParentMap(texts, wanted.map(joinKey));
    const isOwn = (key: TextKey): boolean => present.has(joinKey(key));
    yield* readTexts(texts, wanted.filter(isOwn), options) as AsyncIterable<
      (TextRecord & FileText)[]
    >;
    const left = wanted.filter((key) => !isOwn(key));
    if (left.length > 0) yield* behind.fileTexts(left, options);
  }

  async annotate(revisionId: RevisionId, path: string): Promise<AnnotatedLine[]> {
    let entry: InventoryEntry | undefined;
    for await (const inventory of this.inventories([revisionId]))
      entry = await inventory.entryAt(path);
    if (!entry)
      throw new SoukError(
        "NoSuchFile",
        `${JSON.stringify(path)} is not in revision ${quoteBytes(revisionId)}`,
        { path },
      );
    const lines = await annotate((await this.openStores()).texts, [entry.fileId, entry.revision]);
    return lines.map(({ origin, line }) => ({ origin: origin[1] as RevisionId, line }));
  }

  async signature(id: RevisionId): Promise<Uint8Array | undefined> {
    let found = await unlessCode(readText(this.stores.signatures, [id]), "RecordAbsent");
    for (const fallback of this.fallbacks) found ??= await fallback.signature(id);
    return found;
  }

  /** All the fallbacks as one repository. */
  #behind(): Repository | undefined {
    return this.fallbacks.length === 0
      ? undefined
      : this.fallbacks.reduce((first, next) => first.withFallback(next));
  }

  /** Asks each fallback for what is still left of `wanted`. */
  async #completed<T>(
    own: ReadonlyMap<RevisionId, T>,
    wanted: readonly RevisionId[],
    ask: (fallback: Repository, left: RevisionId[]) => Promise<ReadonlyMap<RevisionId, T>>,
  ): Promise<ReadonlyMap<RevisionId, T>> {
    if (this.fallbacks.length === 0) return own;
    const all = new Map(own);
    for (const fallback of this.fallbacks) {
      const left = wanted.filter((id) => !all.has(id) && id !== NULL_REVISION);
      if (left.length > 0) for (const [id, value] of await ask(fallback, left)) all.set(id, value);
    }
    return all;
  }
}
