import type { Key, KeyMap } from "./key.ts";

/** What is known of a text without expanding it. */
export interface RecordHead {
  readonly key: Key;
  /** Undefined where the store keeps no graph, and for an absent record. */
  readonly parents: readonly Key[] | undefined;
}

/**
 * Records that travel together, still in the form in which they were stored, so that a store of the
 * same kind takes them without expanding or compressing anything.
 */
export interface RecordBatch {
  /** "fulltext", "groupcompress-block", "knit", "absent", or the kind of somebody's own store. */
  readonly kind: string;
  readonly records: readonly RecordHead[];
  /**
   * Prepares the batch and gives a function from a record's position to its text. Texts are made
   * one at a time because all of them together can be far larger than the batch. Fails with
   * `RecordAbsent` for absent records, and for deltas that were read without `deltaClosure`.
   */
  expand(): Promise<(position: number) => Uint8Array>;
  /**
   * The batch as records of a smart-protocol stream, each in pieces. Without this method, its
   * records are sent as full texts.
   */
  toWire?(): Promise<readonly (readonly Uint8Array[])[]>;
}

export type RecordStream = AsyncIterable<RecordBatch> | Iterable<RecordBatch>;

/**
 * "unordered" is whatever reads fastest. "topological" puts parents first. "groupcompress" groups
 * keys by their first part, with children first, which is the order that compresses best.
 */
export type RecordOrder = "unordered" | "topological" | "groupcompress";

export interface RecordStreamOptions {
  /** Default: "unordered". */
  readonly order?: RecordOrder;
  /** Whether every batch must be able to `expand`. Default: false. */
  readonly deltaClosure?: boolean;
  readonly signal?: AbortSignal;
}

/**
 * Texts under tuple keys, with their parents. This is all that a store implements: adding lines,
 * SHA-1s, annotation, diffs, checks and fallbacks are functions over it.
 */
export interface VersionedFiles {
  /** The number of parts in each key. */
  readonly keyWidth: number;
  /** Whether parents are kept. Without a graph, `parentMap` gives each present key none. */
  readonly hasGraph: boolean;

  keys(): Promise<Key[]>;
  /** The parents of those keys that are present. Parents themselves may be absent. */
  parentMap(keys: Iterable<Key>): Promise<KeyMap<readonly Key[]>>;
  /** Each key once. Keys that are not present come in batches of the kind "absent". */
  records(keys: Iterable<Key>, options?: RecordStreamOptions): AsyncIterable<RecordBatch>;
  /** Adds batches of any kind. A key that is present already keeps its text. */
  insert(stream: RecordStream): Promise<void>;
  /** The keys that inserted deltas are still waiting for. */
  missingCompressionParents(): Promise<Key[]>;
}
