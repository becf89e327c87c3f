// What Souk's other packages need, and programs should not rely on.

export { parseArchiveName } from "./archive/archive-formats.ts";
export { repositoryTarball } from "./archive/repository-tarball.ts";
export { branchFormatOf } from "./branch/branch-formats.ts";
export { headsToFetch } from "./branch/history.ts";
export {
  branchUrl,
  followReferences,
  resolveLocation,
  withStackingBases,
} from "./branch/open-branch.ts";
export { dottedRevnoOf } from "./branch/revision-numbers.ts";
export { boundLocationIn } from "./config/branch-config.ts";
export { controlFormatOf } from "./control/control-formats.ts";
export { findRepositoryFormat } from "./formats/repository-formats.ts";
export { deltasAlong, type InventoryStep } from "./inventory/delta.ts";
export {
  type InventoryDeltaRecord,
  parseInventoryDelta,
  serializeInventoryDelta,
} from "./inventory/delta-codec.ts";
export { isExecutable } from "./inventory/entries.ts";
export { MemoryInventory } from "./inventory/memory/memory-inventory.ts";
export { checkStackable } from "./local/stacking-rules.ts";
export { historyStatistics } from "./local/statistics.ts";
export { noSuchRevision } from "./revision/no-such-revision.ts";
export { parseRevision } from "./revision/revision-codec.ts";
export { compareText, encodeLosslessly } from "./serial/lossless-text.ts";
export { StackedHistory } from "./stacked-history.ts";
export { decodeSearch, encodeSearch } from "./stream/search.ts";
export { type DecodeStreamOptions, decodeStream, encodeStream } from "./stream/stream-codec.ts";
