import { quoteBytes } from "@souk/bytes";
import { malformed } from "../serial/malformed.ts";
import { joinPath, samePlace } from "./entries.ts";
import type {
  FileId,
  Inventory,
  InventoryDelta,
  InventoryEntry,
  PlacedChange,
} from "./inventory.ts";
import { MemoryInventory } from "./memory/memory-inventory.ts";

/** An inventory, and how it differs from the one before it. */
export interface InventoryStep {
  readonly basis: Inventory;
  readonly inventory: Inventory;
  readonly delta: InventoryDelta;
}

const STEPS_AT_ONCE = 64;

/** What differs, with paths. What a moved folder holds is not listed. */
export async function placedChanges(basis: Inventory, target: Inventory): Promise<PlacedChange[]> {
  if (basis.rootId === undefined) {
    return (await target.entries()).map(({ path, entry }) => ({
      fileId: entry.fileId,
      before: undefined,
      after: entry,
      oldPath: undefined,
      newPath: path,
    }));
  }
  const changes = await target.changesSince(basis);
  const foldersOf = (side: "before" | "after"): FileId[] =>
    changes.flatMap((change) => change[side]?.parentId ?? []);
  // Most changes leave every folder where it was, and then one tree has the paths for both.
  const movesFolders = changes.some(
    ({ before, after }) => before?.kind === "directory" && !(after && samePlace(before, after)),
  );
  const [oldFolders, newFolders] = movesFolders
    ? await Promise.all([basis.pathsOf(foldersOf("before")), target.pathsOf(foldersOf("after"))])
    : [undefined, await target.pathsOf(new Set([...foldersOf("before"), ...foldersOf("after")]))];
  return changes.map(({ fileId, before, after }) => ({
    fileId,
    before,
    after,
    oldPath: before && pathIn(basis, oldFolders ?? newFolders, before),
    newPath: after && pathIn(target, newFolders, after),
  }));
}

function pathIn(
  inventory: Inventory,
  folders: ReadonlyMap<FileId, string>,
  entry: InventoryEntry,
): string {
  const folder = entry.parentId === undefined ? "" : folders.get(entry.parentId);
  if (folder !== undefined) return joinPath(folder, entry.name);
  throw malformed(
    { format: "inventory", key: inventory.revisionId },
    `has no path to ${quoteBytes(entry.fileId)}`,
  );
}

/** The delta that turns `basis` into `target`. */
export async function deltaBetween(basis: Inventory, target: Inventory): Promise<InventoryDelta> {
  const changes = await placedChanges(basis, target);
  return changes.map(({ fileId, oldPath, newPath, after }) => ({
    fileId,
    oldPath,
    newPath,
    entry: after,
  }));
}

/**
 * Each inventory with its delta from the one before; the first is compared with `start`, or with
 * the empty inventory. Many are compared at once, so that they share their reads.
 */
export async function* deltasAlong(
  inventories: AsyncIterable<Inventory> | Iterable<Inventory>,
  start: Inventory = MemoryInventory.empty(),
): AsyncGenerator<InventoryStep> {
  let pairs: Omit<InventoryStep, "delta">[] = [];
  const steps = (): Promise<InventoryStep[]> =>
    Promise.all(
      pairs.map(async (pair) => ({
        ...pair,
        delta: await deltaBetween(pair.basis, pair.inventory),
      })),
    );
  let basis = start;
  for await (const inventory of inventories) {
    pairs.push({ basis, inventory });
    basis = inventory;
    if (pairs.length < STEPS_AT_ONCE) continue;
    yield* await steps();
    pairs = [];
  }
  yield* await steps();
}
