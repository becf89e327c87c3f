import type { RevisionId } from "../revision/revision.ts";
import type { Inventory, InventoryDelta } from "./inventory.ts";

/** An inventory as its format would read it back, and the text to store. */
export interface EncodedInventory {
  readonly inventory: Inventory;
  readonly text: Uint8Array;
}

/** How one family of formats turns inventories into texts and back. */
export interface InventoryCoding {
  /** The bytes of pages that wait for `flush`. */
  readonly waiting: number;
  decode(text: Uint8Array, revisionId: RevisionId): Inventory;
  encode(inventory: Inventory): Promise<EncodedInventory>;
  encodeDelta(
    basis: Inventory,
    delta: InventoryDelta,
    revisionId: RevisionId,
  ): Promise<EncodedInventory>;
  /** Stores whatever the encoded texts point to. */
  flush(): Promise<void>;
}
