import { askBreezy } from "@souk/testing";
import { fulltextBatch, readTexts } from "@souk/versionedfile";
import { openBranch, transportLocations } from "../../src/index.ts";

export const places = transportLocations();
export const open = (path) => openBranch(path, places.open);
export const repositoryAt = async (path) => (await open(path)).repository();

/** Writes the repository again, with what `change` makes of each store's records. */
export async function tamper(path, change) {
  const { storage } = await repositoryAt(path);
  await storage.rewrite(async (target) => {
    for (const [name, store] of Object.entries(storage.stores)) {
      const records = [];
      for await (const some of readTexts(store, await store.keys(), { order: "topological" })) {
        records.push(...some);
      }
      await target[name].insert([fulltextBatch(change[name]?.(records) ?? records)]);
    }
  });
}

/** What `brz check` counts in each branch's repository, under the names that our report has. */
export function brzCounts(paths) {
  return askBreezy(
    `
from breezy import branch
answer = []
for path in given:
    found = branch.Branch.open(path).repository.check()
    answer.append({
        "revisions": found.checked_rev_cnt,
        "fileIds": len(found.checked_weaves),
        "ghosts": len(found.ghosts),
        "unreferencedTexts": len(found.unreferenced_versions),
        "inconsistentParents": len(found.inconsistent_parents),
        "faults": len(found._report_items),
    })`,
    paths,
  );
}

export function countsOf({ wrongRevisionParents, damagedRevisions, ...counted }) {
  return Object.fromEntries(Object.entries(counted).map(([name, v]) => [name, v.length ?? v]));
}
