export type { RepositoryFormat } from "./formats/repository-format.ts";
export type {
  DeltaItem,
  EntryChange,
  FileId,
  Inventory,
  InventoryDelta,
  InventoryEntry,
  PlacedEntry,
} from "./inventory/inventory.ts";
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
export { NULL_REVISION, type Revision, type RevisionId } from "./revision/revision.ts";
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
