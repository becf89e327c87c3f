import type { Inventory, InventoryDelta } from "./inventory.ts";
import { MemoryInventory } from "./memory/memory-inventory.ts";

/** An inventory, and how it differs from the one before it. */
export interface InventoryStep {
  readonly basis: Inventory;
  readonly inventory: Inventory;
  readonly delta: InventoryDelta;
}

const STEPS_AT_ONCE = 64;

/** The delta that turns `basis` into `target`. What a moved folder holds is not listed. */
export async function deltaBetween(basis: Inventory, target: Inventory): Promise<InventoryDelta> {
  if (basis.rootId === undefined) {
    return (await target.entries()).map(({ path, entry }) => ({
      fileId: entry.fileId,
      oldPath: undefined,
      newPath: path,
      entry,
    }));
  }
  const changes = await target.changesSince(basis);
  const [oldPaths, newPaths] = await Promise.all([
    basis.pathsOf(changes.filter(({ before }) => before).map(({ fileId }) => fileId)),
    target.pathsOf(changes.filter(({ after }) => after).map(({ fileId }) => fileId)),
  ]);
  return changes.map(({ fileId, after }) => ({
    fileId,
    oldPath: oldPaths.get(fileId),
    newPath: newPaths.get(fileId),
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
