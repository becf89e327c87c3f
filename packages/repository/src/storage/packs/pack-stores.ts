import {
  GroupCompressStore,
  KnitStore,
  type PackAccess,
  type VersionedFiles,
} from "@souk/versionedfile";
import type { StoreName, Stores } from "../repository-storage.ts";
import type { IndexLayout, PackSite } from "./pack-layout.ts";

/** The stores of a repository, over whichever packs `accessFor` gives. */
export function packStores(site: PackSite, accessFor: (layout: IndexLayout) => PackAccess): Stores {
  const stores: { [Name in StoreName]?: VersionedFiles } = {};
  for (const layout of site.indices) {
    const { keyWidth, referenceLists } = layout.shape;
    const shape = { keyWidth, hasGraph: referenceLists > 0 };
    const { cache, limits } = site;
    const contentAddressed = layout.store === "chk_bytes";
    stores[layout.store] = site.grouped
      ? new GroupCompressStore(accessFor(layout), { ...shape, ...limits, cache, contentAddressed })
      : KnitStore.inPacks(accessFor(layout), { ...shape, deltas: referenceLists === 2 });
  }
  return stores as Stores;
}
