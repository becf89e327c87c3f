import type { InventoryEntry } from "@souk/repository";

// Git guards its own names in every spelling that HFS+ or NTFS would take for them.
const IGNORED_BY_HFS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;
const DOT_GIT = /(?:^|\\)(?:\.git|git~1)[. ]*(?:$|[:\\])/i;
const MUST_BE_FILES =
  /(?:^|\\)(?:\.gitmodules|\.gitattributes|(?:gitmod|gitatt)~[1-4]|(?:gi7eba|gi7d29)~[1-9])[. ]*(?:$|:)/i;

/** Why git cannot hold an entry, if it cannot. */
export function reasonToOmit({
  name,
  kind,
}: Pick<InventoryEntry, "name" | "kind">): string | undefined {
  if (kind === "tree-reference") return "a nested tree";
  if (name === "." || name === ".." || name.includes("\0")) return "not a name";
  const plain = name.replace(IGNORED_BY_HFS, "");
  if (DOT_GIT.test(plain)) return "git's own name";
  return kind !== "file" && MUST_BE_FILES.test(plain) ? "git allows only a file there" : undefined;
}

/** Whether something at this path may have been left out. */
export function mayBeOmitted(path: string): boolean {
  return path.split("/").some((name) => reasonToOmit({ name, kind: "directory" }));
}
