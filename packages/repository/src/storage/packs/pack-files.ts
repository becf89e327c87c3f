import { hasCode, unlessCode } from "@souk/bytes";
import { allEnded } from "@souk/bytes/internal";
import { filesOf, type PackSite, type Shelf } from "./pack-layout.ts";

/** Creates the file `path` by calling `write`. Copies lose empty folders, so its folder is made if need be. */
export async function inFolder<T>(
  site: PackSite,
  path: string,
  write: () => Promise<T>,
): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (!hasCode(error, "NoSuchFile")) throw error;
  }
  const folder = path.slice(0, path.indexOf("/"));
  await unlessCode(
    site.transport.mkdir(folder, { mode: site.directoryMode, sync: true }),
    "FileExists",
  );
  return write();
}

export async function movePack(
  site: PackSite,
  name: string,
  from: Shelf,
  to: Shelf,
): Promise<void> {
  const targets = filesOf(site, to, name);
  await allEnded(
    filesOf(site, from, name).map((path, at) => moveFile(site, path, targets[at] as string)),
  );
}

export function moveFile(site: PackSite, from: string, to: string): Promise<void> {
  return inFolder(site, to, () => site.transport.move(from, to));
}

export async function deleteFiles(site: PackSite, paths: readonly string[]): Promise<void> {
  await allEnded(paths.map((path) => unlessCode(site.transport.delete(path), "NoSuchFile")));
}

export async function syncAll(site: PackSite, paths: readonly string[]): Promise<void> {
  await allEnded([...new Set(paths)].map((path) => site.transport.sync(path)));
}

/** Runs tidying whose failure loses nothing, and so must not fail the work that it follows. */
export async function tidily(
  site: PackSite,
  task: string,
  work: () => Promise<unknown>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    site.onWarning?.(`could not ${task}`, error);
  }
}
