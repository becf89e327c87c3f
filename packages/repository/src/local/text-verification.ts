import { type DerivedCache, type JoinedKey, joinKey, topologicalSort } from "@souk/versionedfile";
import { joinedParentMap, sha1Of } from "@souk/versionedfile/internal";
import type { RepositoryFormat } from "../formats/repository-format.ts";
import type { Inventory } from "../inventory/inventory.ts";
import { inventoryStore } from "../inventory/inventory-store.ts";
import { MemoryInventory } from "../inventory/memory/memory-inventory.ts";
import type { ParentMap } from "../repository.ts";
import type { Stores } from "../storage/repository-storage.ts";
import { boundaryOf } from "../stream/search.ts";
import { visitTexts } from "../stream/visit-texts.ts";

/** The file texts that these revisions bring in whose SHA-1 is not the one in an inventory. */
export async function textsUnlikeInventories(
  format: RepositoryFormat,
  stores: Stores,
  cache: DerivedCache,
  revisions: ParentMap,
): Promise<JoinedKey[]> {
  const inventories = inventoryStore(format, stores, cache);
  const [trusted] = (await joinedParentMap(stores.inventories, boundaryOf(revisions))).keys();
  const expected = new Map<JoinedKey, string>();
  const unlike = new Set<JoinedKey>();
  let before: Inventory = trusted ? await inventories.get(trusted) : MemoryInventory.empty();
  for await (const inventory of inventories.read(topologicalSort(revisions))) {
    for (const { after } of await inventory.changesSince(before)) {
      if (after?.kind !== "file") continue;
      const key = joinKey([after.fileId, after.revision]);
      if ((expected.get(key) ?? after.sha1) !== after.sha1) unlike.add(key);
      expected.set(key, after.sha1);
    }
    before = inventory;
  }
  // A text that is absent here belongs to a fallback: those that must be here were checked before.
  await visitTexts(stores.texts, expected.keys(), (key, text) => {
    if (sha1Of(text) !== expected.get(key)) unlike.add(key);
  });
  return [...unlike];
}
