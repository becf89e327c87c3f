import "./errors.ts";

export { ARCHIVE_FORMATS, type ArchiveFormat } from "./archive/archive-formats.ts";
export { type ArchiveOptions, archiveTree } from "./archive/archive-tree.ts";
export { exportToFolder } from "./archive/export-folder.ts";
export type { ExportOptions, ExportSource } from "./archive/export-plan.ts";
export type { Branch, BranchLock, BranchTokens, Tip, TreeReference } from "./branch/branch.ts";
export { BRANCH_FORMATS, type BranchFormat } from "./branch/branch-formats.ts";
export { mainline, type Relation, relationOf, tipAt } from "./branch/history.ts";
export type { LocalBranch } from "./branch/local-branch.ts";
export { type LogEntry, readLog } from "./branch/log.ts";
export { openBranch, parentUrlOf } from "./branch/open-branch.ts";
export { RevisionNumbers, revisionAt } from "./branch/revision-numbers.ts";
export { readTags, type Tags, writeTags } from "./branch/tags.ts";
export { whileLocked } from "./branch/while-locked.ts";
export type { BundleLimits } from "./bundle/bundle-records.ts";
export { type InstallBundleOptions, installBundle, readBundle } from "./bundle/install-bundle.ts";
export { type WriteBundleOptions, writeBundle } from "./bundle/write-bundle.ts";
export { checkBranch, reconcileBranch } from "./check/check-branch.ts";
export { type CheckReport, checkRepository, type WrongParents } from "./check/check-repository.ts";
export type { Fault } from "./check/faults.ts";
export { type Reconciled, type ReconcileOptions, reconcileRepository } from "./check/reconcile.ts";
export { type Salvaged, salvage } from "./check/salvage.ts";
export { CommitBuilder, type CommitOptions } from "./commit/commit-builder.ts";
export type { EntryContent, NewEntry } from "./commit/draft-tree.ts";
export { readConfig, setConfigOption } from "./config/branch-config.ts";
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
export { CONTROL_FORMATS, type ControlFormat } from "./control/control-formats.ts";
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
export { REPOSITORY_FORMATS } from "./formats/repository-formats.ts";
export { deltaBetween } from "./inventory/delta.ts";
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
export { LocalRepository, type LocalRepositoryOptions } from "./local/local-repository.ts";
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
export { searchFor } from "./stream/search.ts";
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
