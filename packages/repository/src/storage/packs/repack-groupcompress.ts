import type { GroupCompressStore } from "@souk/versionedfile";
import type { StoreName, Stores } from "../repository-storage.ts";

/** Compresses every record of `source` afresh into `target`. */
export async function repackGroupCompress(
  source: Stores,
  target: Stores,
  { signal }: { readonly signal?: AbortSignal },
): Promise<void> {
  for (const name of Object.keys(source) as StoreName[]) {
    const [from, to] = [source[name], target[name]] as [GroupCompressStore, GroupCompressStore];
    await to.recompress(from.records(await from.keys(), { order: "groupcompress", signal }));
  }
}
