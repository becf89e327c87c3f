import type { Inventory, InventoryDelta, PlacedChange } from "./inventory.ts";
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
  const [oldPaths, newPaths] = await Promise.all([
    basis.pathsOf(changes.filter(({ before }) => before).map(({ fileId }) => fileId)),
    target.pathsOf(changes.filter(({ after }) => after).map(({ fileId }) => fileId)),
  ]);
  return changes.map(({ fileId, before, after }) => ({
    fileId,
    before,
    after,
    oldPath: oldPaths.get(fileId),
    newPath: newPaths.get(fileId),
  }));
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
