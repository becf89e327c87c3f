import type { ByteString } from "@souk/bytes";

export const ROOT = "" as ByteString;
/** The longest path that Linux takes. It also bounds the depth of a walk. */
export const LONGEST_PATH = 4096;
const NOT_PLAIN = /(?:^|\/)\.{0,2}(?:\/|$)/;

export function childOf(folder: ByteString, name: string): ByteString {
  return (folder && name ? `${folder}/${name}` : folder || name) as ByteString;
}

export function parentOf(path: ByteString): ByteString {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0)) as ByteString;
}

/** What is left of `path` below `folder`, or `undefined` where it lies elsewhere. */
export function pathBelow(folder: ByteString, path: ByteString): ByteString | undefined {
  if (folder === ROOT) return path;
  if (path !== folder && !path.startsWith(`${folder}/`)) return undefined;
  return path.slice(folder.length + 1) as ByteString;
}

/** Where `path` leads from `folder`, and whether it tried to climb above the root on the way. */
export function followPath(
  folder: ByteString,
  path: string,
): { path: ByteString; climbed: boolean } {
  if (!NOT_PLAIN.test(path)) return { path: childOf(folder, path), climbed: false };
  const names = path.startsWith("/") || folder === ROOT ? [] : folder.split("/");
  let climbed = false;
  for (const name of path.split("/")) {
    if (name === "..") climbed = names.pop() === undefined || climbed;
    else if (name !== "" && name !== ".") names.push(name);
  }
  return { path: names.join("/") as ByteString, climbed };
}
