import { type ByteString, quoteBytes, SoukError } from "@souk/bytes";

declare module "@souk/bytes" {
  interface ErrorData {
    GraphCycle: { key: ByteString };
  }
}

/** Nodes and their parents. A parent that has no entry of its own is a ghost. */
export type Graph<K extends string> = ReadonlyMap<K, readonly K[]>;

/** Gives the parents of those keys that are present. */
export type ParentLookup<K extends string> = (keys: readonly K[]) => Promise<Graph<K>>;

export function graphCycle(node: string): SoukError<"GraphCycle"> {
  const key = node as ByteString;
  return new SoukError("GraphCycle", `${quoteBytes(key)} is its own ancestor`, { key });
}
