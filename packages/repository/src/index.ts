export {
  ARCHIVE_FORMATS,
  type ArchiveFormat,
  parseArchiveName,
} from "./archive/archive-formats.ts";
export { type ArchiveOptions, archiveTree } from "./archive/archive-tree.ts";
export { exportToFolder } from "./archive/export-folder.ts";
export type { ExportOptions, ExportSource } from "./archive/export-plan.ts";
export { repositoryTarball } from "./archive/repository-tarball.ts";
export type { Branch, BranchLock, BranchTokens, Tip, TreeReference } from "./branch/branch.ts";
export {
  BRANCH_FORMATS,
  type BranchFormat,
  branchFormatOf,
} from "./branch/branch-formats.ts";
export { headsToFetch, mainline, type Relation, relationOf, tipAt } from "./branch/history.ts";
export type { LocalBranch } from "./branch/local-branch.ts";
export {
  branchUrl,
  followReferences,
  openBranch,
  parentUrlOf,
  resolveLocation,
  withStackingBases,
} from "./branch/open-branch.ts";
export { dottedRevnoOf, RevisionNumbers, revisionAt } from "./branch/revision-numbers.ts";
export { readTags, type Tags, writeTags } from "./branch/tags.ts";
export { whileLocked } from "./branch/while-locked.ts";
export type { BundleLimits } from "./bundle/bundle-records.ts";
export { type InstallOptions, installBundle, readBundle } from "./bundle/install-bundle.ts";
export { type WriteBundleOptions, writeBundle } from "./bundle/write-bundle.ts";
export { checkBranch, reconcileBranch } from "./check/check-branch.ts";
export { type CheckReport, checkRepository, type WrongParents } from "./check/check-repository.ts";
export type { Fault } from "./check/faults.ts";
export { type Reconciled, type ReconcileOptions, reconcileRepository } from "./check/reconcile.ts";
export { type Salvaged, salvage } from "./check/salvage.ts";
export { CommitBuilder, type CommitOptions } from "./commit/commit-builder.ts";
export type { EntryContent, NewEntry } from "./commit/draft-tree.ts";
export { boundLocationIn, readConfig, setConfigOption } from "./config/branch-config.ts";
export type {
  BranchEntry,
  ControlDir,
  Formats,
  Initialized,
  InitializeOptions,
  Locations,
  OpenLocation,
  StackingBase,
} from "./control/control-dir.ts";
export { CONTROL_FORMATS, type ControlFormat, controlFormatOf } from "./control/control-formats.ts";
export { createControlDir, initializeControlDir } from "./control/create-control-dir.ts";
export { type FindBranchesOptions, findBranches } from "./control/find-branches.ts";
export { type LocalControlDir, openControlDir } from "./control/local-control-dir.ts";
export type { BranchHooks, ControlDirOptions, TipChange } from "./control/local-options.ts";
export { NAMED_FORMATS } from "./control/named-formats.ts";
export { transportLocations } from "./control/transport-locations.ts";
export { FETCH_OPTIMISERS, type FetchOptimiser } from "./fetch/fetch-optimisers.ts";
export { Fetcher, type FetchOptions, type FetchProgress, fetchRevisions } from "./fetch/fetcher.ts";
export type { Wanted } from "./fetch/missing-revisions.ts";
export type { RepositoryFormat } from "./formats/repository-format.ts";
export { findRepositoryFormat, REPOSITORY_FORMATS } from "./formats/repository-formats.ts";
export { type ChkHeader, parseChkHeader } from "./inventory/chk/header.ts";
export { deltaBetween, deltasAlong, type InventoryStep } from "./inventory/delta.ts";
export {
  type InventoryDeltaRecord,
  parseInventoryDelta,
  serializeInventoryDelta,
} from "./inventory/delta-codec.ts";
export type {
  DeltaItem,
  EntryChange,
  FileId,
  Inventory,
  InventoryDelta,
  InventoryEntry,
  PlacedChange,
  PlacedEntry,
} from "./inventory/inventory.ts";
export {
  type AddedInventory,
  type InventoryStore,
  inventoryStore,
} from "./inventory/inventory-store.ts";
export { MemoryInventory } from "./inventory/memory/memory-inventory.ts";
export { parseXmlInventory } from "./inventory/xml/xml-inventory-reader.ts";
export { serializeXmlInventory } from "./inventory/xml/xml-inventory-writer.ts";
export { LocalRepository, type LocalRepositoryOptions } from "./local/local-repository.ts";
export { checkStackable } from "./local/stacking-rules.ts";
export { historyStatistics } from "./local/statistics.ts";
export type { WriteGroup } from "./local/write-group.ts";
export type {
  AnnotatedLine,
  Cancellable,
  FileText,
  InsertOptions,
  InsertResult,
  ParentMap,
  Repository,
  RepositoryStatistics,
  TextKey,
  WriteLock,
} from "./repository.ts";
export { authorsOf, NULL_REVISION, type Revision, type RevisionId } from "./revision/revision.ts";
export { parseRevision, serializeRevision } from "./revision/revision-codec.ts";
export { compareText, encodeLosslessly } from "./serial/lossless-text.ts";
export { StackedHistory } from "./stacked-history.ts";
export type {
  PackOptions,
  RepositoryStorage,
  StorageContext,
  StorageWriteGroup,
  StoreName,
  Stores,
} from "./storage/repository-storage.ts";
export type {
  MissingKey,
  RevisionStream,
  Search,
  StreamPart,
  SubstreamName,
} from "./stream/revision-stream.ts";
export { decodeSearch, encodeSearch, searchFor } from "./stream/search.ts";
export { type DecodeStreamOptions, decodeStream, encodeStream } from "./stream/stream-codec.ts";
export type { TagChanges, TagConflict } from "./transfer/merge-tags.ts";
export type { TransferOptions } from "./transfer/offer.ts";
export { pull, type Update, type UpdateOptions } from "./transfer/pull.ts";
export { type Pushed, type PushOptions, push } from "./transfer/push.ts";
export { type Sprouted, type SproutOptions, sprout } from "./transfer/sprout.ts";
export { fileHistory } from "./tree/file-graph.ts";
export { type FileContent, RevisionTree } from "./tree/revision-tree.ts";
export {
  type SignatureStatus,
  type Signer,
  signRevision,
  testamentOf,
  type Verifier,
  verifyRevision,
} from "./tree/signatures.ts";
export { type Testament, type TestamentForm, testament } from "./tree/testament.ts";
