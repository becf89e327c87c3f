import type { ByteRange, ReadOptions } from "@souk/transport";
import type { GraphIndex, IndexEntry } from "../indices/graph-index.ts";

/** One pack as one store sees it: its own index, and the records that the index points to. */
export interface PackPart {
  /** The pack file, for error messages. */
  readonly file: string;
  /** Names these very bytes and this index in a cache. Undefined while the pack is being written. */
  readonly identity: string | undefined;
  /** Whether each read costs a round trip, so that fewer and larger ones are better. */
  readonly isDistant?: boolean;
  readonly index: GraphIndex;
  /** The bodies of the container records at these ranges, in the order asked, in batches. */
  read(ranges: readonly ByteRange[], options?: ReadOptions): AsyncIterable<Uint8Array[]>;
}

/** The pack that a write group is filling. */
export interface PackAppender {
  /** Writes each body, given in pieces, as one container record, and says where each went. */
  append(bodies: readonly (readonly Uint8Array[])[]): Promise<ByteRange[]>;
  /** Indexes appended records. From then on they are found through `PackAccess.parts`. */
  addEntries(entries: readonly IndexEntry[]): void;
}

/** What a groupcompress or knit store needs from the packs that hold it. */
export interface PackAccess {
  /** Every pack, those of an open write group included. The first that has a key is the one used. */
  parts(): Promise<readonly PackPart[]>;
  /**
   * Called after a part failed with `NoSuchFile`, as it does once another process has repacked.
   * Resolves to true if the list of parts is no longer `stale`, so that trying again can help.
   */
  reload(stale: readonly PackPart[]): Promise<boolean>;
  /** Undefined outside a write group. */
  readonly appender: PackAppender | undefined;
}
