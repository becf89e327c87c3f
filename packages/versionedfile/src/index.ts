export { DerivedCache } from "./derived-cache.ts";
export type { GraphIndex, IndexEntry, IndexShape } from "./indices/graph-index.ts";
export { type JoinedKey, joinKey, type Key, KeyMap, quoteKey, splitKey } from "./key.ts";
export type { PackAccess, PackAppender, PackPart } from "./packs/pack-access.ts";
export {
  absentBatch,
  expandBatch,
  fulltextBatch,
  readText,
  readTexts,
  recordAbsent,
  type TextRecord,
} from "./record-batches.ts";
export type {
  RecordBatch,
  RecordHead,
  RecordOrder,
  RecordStream,
  RecordStreamOptions,
  VersionedFiles,
} from "./versioned-files.ts";
