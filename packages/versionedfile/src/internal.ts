// What Souk's other packages need, and programs should not rely on.

export { DeflateLane } from "./deflate-lane.ts";
export { multiParentDiff } from "./diff/multi-parent.ts";
export { textOfMultiParentRecord } from "./diff/multi-parent-records.ts";
export { ghostsOf } from "./graph/ancestry.ts";
export { groupcompressOrder } from "./graph/sorts.ts";
export { joinedKeysOf, joinedParentMap, parentsForWalk, selectRecords } from "./joined-access.ts";
export { quoteKey } from "./key.ts";
export { KnitFiles, type KnitFilesOptions } from "./knit/knit-files.ts";
export { containerBody } from "./packs/container.ts";
export { recordAbsent } from "./record-batches.ts";
export { contentKeyOf, sha1Of } from "./sha1.ts";
export { isDamage } from "./store-check.ts";
export type { TextObserver } from "./versioned-files.ts";
export { openWeaveStores, type WeaveStoresOptions } from "./weave/weave-stores.ts";
