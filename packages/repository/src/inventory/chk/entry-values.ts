import { type ByteString, quoteBytes, SoukError } from "@souk/bytes";
import { decodeLosslessly, encodeLosslessly } from "../../serial/lossless-text.ts";
import { malformed, type Origin } from "../../serial/malformed.ts";
import { isName } from "../entries.ts";
import type { FileId, InventoryEntry } from "../inventory.ts";

const SEPARATOR = /[\0\n]/;
const SIZE = /^\d{1,15}$/;

/** An entry's key in the map of names. */
export function nameKey({ parentId, name }: Pick<InventoryEntry, "parentId" | "name">): string {
  return `${parentId ?? ""}\0${encodeLosslessly(name)}`;
}

/** An entry as a value in the map of entries. */
export function entryValue(entry: InventoryEntry): string {
  const { fileId, parentId = "", revision } = entry;
  const name = encodeLosslessly(entry.name);
  if (SEPARATOR.test(fileId + name + revision)) {
    const message = `the entry ${quoteBytes(name)} has a NUL or a line end in its name or an id`;
    throw new SoukError("InvalidArgument", message, {});
  }
  const shared = `${fileId}\n${parentId}\n${name}\n${revision}`;
  switch (entry.kind) {
    case "file":
      return `file: ${shared}\n${entry.sha1}\n${entry.size}\n${entry.executable ? "Y" : "N"}`;
    case "symlink":
      return `symlink: ${shared}\n${encodeLosslessly(entry.target)}`;
    case "tree-reference":
      return `tree: ${shared}\n${entry.referenceRevision}`;
    default:
      return `dir: ${shared}`;
  }
}

export function parseEntryValue(key: string, value: string, origin: Origin): InventoryEntry {
  // Joining makes a copy. An entry cut from the value itself would keep its whole page in memory.
  const [fileId, ...lines] = `${key}\n${value}`.split("\n") as [FileId, ...ByteString[]];
  const [head = "", parent, rawName = "", revision, first, size = "", executable] = lines;
  const parentId = parent || undefined;
  const name = decodeLosslessly(rawName);
  const kind = head.endsWith(key) ? head.slice(0, head.length - key.length) : "";
  if (revision !== undefined && (parentId ? isName(name) : name === "" && kind === "dir: ")) {
    if (kind === "dir: ") return { kind: "directory", fileId, parentId, name, revision };
    if (kind === "file: " && first !== undefined && SIZE.test(size)) {
      return {
        kind: "file",
        fileId,
        parentId,
        name,
        revision,
        sha1: first,
        size: Number(size),
        executable: executable === "Y",
      };
    }
    if (kind === "symlink: " && first !== undefined) {
      const target = decodeLosslessly(lines.slice(4).join("\n"));
      return { kind: "symlink", fileId, parentId, name, revision, target };
    }
    if (kind === "tree: " && first !== undefined) {
      return { kind: "tree-reference", fileId, parentId, name, revision, referenceRevision: first };
    }
  }
  throw malformed(origin, `has a bad entry for ${quoteBytes(fileId)}`);
}
