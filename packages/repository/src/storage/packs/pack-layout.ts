import type { Transport } from "@souk/transport";
import type { IndexKind, IndexShape } from "@souk/versionedfile";
import type { RepositoryFormat } from "../../formats/repository-format.ts";
import type { StorageContext, StoreName } from "../repository-storage.ts";

/** One of the indices beside each pack. */
export interface IndexLayout {
  readonly store: StoreName;
  readonly suffix: string;
  readonly shape: IndexShape;
}

/** Where a repository's packs are, and what they look like. */
export interface PackSite extends StorageContext {
  readonly transport: Transport;
  readonly indexKind: IndexKind;
  /** Whether records are groupcompress blocks, and not knit records. */
  readonly grouped: boolean;
  /** In the order in which `pack-names` gives their sizes. */
  readonly indices: readonly IndexLayout[];
}

/** A pack and its indices are in use, suspended or replaced, and each state has its folders. */
export interface Shelf {
  readonly packs: string;
  readonly indices: string;
}

export const LIVE: Shelf = { packs: "packs", indices: "indices" };
export const UPLOAD: Shelf = { packs: "upload", indices: "upload" };
export const OBSOLETE: Shelf = { packs: "obsolete_packs", indices: "obsolete_packs" };

export function packSite(
  transport: Transport,
  format: RepositoryFormat,
  context: StorageContext,
): PackSite {
  const grouped = format.layout === "groupcompress";
  // A knit delta lists its compression parent beside its parents.
  const deltaLists = grouped ? 1 : 2;
  const indices: IndexLayout[] = [
    { store: "revisions", suffix: "rix", shape: { keyWidth: 1, referenceLists: 1 } },
    { store: "inventories", suffix: "iix", shape: { keyWidth: 1, referenceLists: deltaLists } },
    { store: "texts", suffix: "tix", shape: { keyWidth: 2, referenceLists: deltaLists } },
    { store: "signatures", suffix: "six", shape: { keyWidth: 1, referenceLists: 0 } },
  ];
  if (grouped)
    indices.push({ store: "chk_bytes", suffix: "cix", shape: { keyWidth: 1, referenceLists: 0 } });
  return { ...context, transport, indexKind: format.index ?? "btree", grouped, indices };
}

export function indexOf(site: PackSite, store: StoreName): IndexLayout | undefined {
  return site.indices.find((index) => index.store === store);
}

export function packPath(shelf: Shelf, name: string): string {
  return `${shelf.packs}/${name}.pack`;
}

export function indexPath(shelf: Shelf, name: string, { suffix }: IndexLayout): string {
  return `${shelf.indices}/${name}.${suffix}`;
}

/** The pack file and then its indices. */
export function filesOf(site: PackSite, shelf: Shelf, name: string): string[] {
  return [packPath(shelf, name), ...site.indices.map((index) => indexPath(shelf, name, index))];
}
