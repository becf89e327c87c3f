import { unlessCode } from "@souk/bytes";
import { allEnded } from "@souk/bytes/internal";
import { deleteFiles, moveFile, movePack } from "./pack-files.ts";
import { filesOf, LIVE, OBSOLETE, type PackSite, UPLOAD } from "./pack-layout.ts";
import type { ListedPack } from "./pack-names.ts";
import type { PackSnapshot } from "./pack-snapshot.ts";
import { withPackNames } from "./publish.ts";

/** A file that has not been written for this long belongs to no push that is still alive. */
const SAFE_AGE = 24 * 60 * 60 * 1000;

async function filesIn(site: PackSite, folder: string): Promise<string[]> {
  if (!site.transport.capabilities.listable) return [];
  const names = await unlessCode(site.transport.list(folder), "NoSuchFile");
  return (names ?? []).map((name) => `${folder}/${name}`);
}

/** Age counts only if both our clock and the storage's, as `pack-names` shows it, agree on it. */
async function longDead(
  site: PackSite,
  paths: readonly string[],
  { modified }: PackSnapshot,
): Promise<string[]> {
  if (modified === undefined) return [];
  const deadline = Math.min(modified, Date.now()) - SAFE_AGE;
  const stats = await allEnded(
    paths.map((path) => unlessCode(site.transport.stat(path), "NoSuchFile")),
  );
  return paths.filter(
    (_, at) => stats[at]?.kind === "file" && (stats[at].modified ?? deadline) < deadline,
  );
}

/** Deletes what pushes that died, or were suspended and never resumed, left in `upload`. */
export async function clearUploads(site: PackSite, snapshot: PackSnapshot): Promise<void> {
  await deleteFiles(site, await longDead(site, await filesIn(site, UPLOAD.packs), snapshot));
}

/** Retires the files that a writer put in place but died before listing, or before retiring. */
export async function retireOrphans(site: PackSite, snapshot: PackSnapshot): Promise<void> {
  const unlisted = (paths: readonly string[], listed: readonly ListedPack[]): string[] => {
    const live = new Set(listed.flatMap(({ name }) => filesOf(site, LIVE, name)));
    return paths.filter(
      (path) => /\/[0-9a-f]{32}\.(pack|[ritsc]ix)$/.test(path) && !live.has(path),
    );
  };
  const present = await allEnded([filesIn(site, LIVE.packs), filesIn(site, LIVE.indices)]);
  const orphans = await longDead(site, unlisted(present.flat(), snapshot.packs), snapshot);
  if (orphans.length === 0) return;
  await withPackNames(site, (listed) =>
    allEnded(
      unlisted(orphans, listed).map((path) =>
        moveFile(site, path, path.replace(/^[^/]*/, OBSOLETE.packs)),
      ),
    ),
  );
}

export async function clearObsolete(site: PackSite): Promise<void> {
  await deleteFiles(site, await filesIn(site, OBSOLETE.packs));
}

/** Keeps packs that were replaced in `obsolete_packs`, until the next ones take their place. */
export async function retirePacks(
  site: PackSite,
  packs: readonly ListedPack[],
  keep: boolean,
): Promise<void> {
  try {
    await clearObsolete(site);
  } finally {
    await allEnded(
      packs.map(({ name }) =>
        keep ? movePack(site, name, LIVE, OBSOLETE) : deleteFiles(site, filesOf(site, LIVE, name)),
      ),
    );
  }
}
