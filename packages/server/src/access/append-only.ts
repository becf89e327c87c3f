import { type ByteString, ConfigFile, quoteBytes, SoukError, unlessCode } from "@souk/bytes";
import {
  type BranchLock,
  findBranches,
  type LocalBranch,
  NULL_REVISION,
  type TipChange,
  withStackingBases,
} from "@souk/repository";
import { unescapePath } from "@souk/transport";
import { findUniqueAncestors } from "@souk/versionedfile";
import { displayPath } from "../client-paths.ts";
import type { Visit } from "../visit.ts";

const FORBIDDEN = "this server does not allow history to be rewritten";
/** Some file systems ignore case, and dots or spaces at the end of a name. */
const IN_CONTROL_DIR = /(^|\/)\.bzr[. ]*(\/|$)/i;
const DESTROYS = /^BzrDir\.destroy_/;
const MAKES_REPOSITORY = /^BzrDir\.create_repository$|^BzrDirFormat\.initialize_ex/;

function denied(path: string, reason: string): SoukError {
  return new SoukError("PermissionDenied", `${path}: ${reason}`, { path, reason });
}

/** Lets a tip move only to a present revision that has the old tip on its mainline. */
export async function checkAppends(
  { branch, before, after }: TipChange,
  visit: Visit,
): Promise<void> {
  const stacked = withStackingBases(branch, visit.openInJail);
  const whole = await unlessCode(stacked, "PermissionDenied", "StackingBaseMissing");
  const repository = await (whole ?? branch).repository();
  const real = [before.revisionId].filter((id) => id !== NULL_REVISION);
  const added = await findUniqueAncestors(
    (ids) => repository.parentMap(ids),
    [after.revisionId],
    real,
  );
  let [end, steps] = [after.revisionId, 0];
  for (; added.has(end) && steps <= added.size; steps++) end = added.get(end)?.[0] ?? NULL_REVISION;
  // A first tip may have a ghost on its mainline, or lie in a base that is out of the server's reach.
  const isFirst = real.length === 0 && (steps > 0 || !whole);
  if (isFirst || (end === before.revisionId && after.revno === before.revno + steps)) return;
  const reason = `${FORBIDDEN}, and ${quoteBytes(after.revisionId)} does not continue the mainline`;
  throw new SoukError("TipChangeRejected", reason, { reason });
}

/** The same lock, through which a branch cannot be parted from the base that holds its history. */
export function keepingBase(branch: LocalBranch, lock: BranchLock): BranchLock {
  return {
    token: lock.token,
    repositoryToken: lock.repositoryToken,
    setTip: (tip) => lock.setTip(tip),
    setTagsBytes: (bytes) => lock.setTagsBytes(bytes),
    setParentLocation: (location) => lock.setParentLocation(location),
    setReferences: (references) => lock.setReferences(references),
    release: () => lock.release(),
    async setConfigBytes(bytes) {
      const base = await branch.stackedOnLocation();
      const next = new ConfigFile(bytes, "branch.conf").get("stacked_on_location") || undefined;
      if (next !== base && (await branch.tip()).revisionId !== NULL_REVISION) {
        throw denied(displayPath(branch.url), `${FORBIDDEN}, so the stacking must stay as it is`);
      }
      await lock.setConfigBytes(bytes);
    },
  };
}

/** File verbs know nothing of tips, so they must stay out of `.bzr`, and not carry one away. */
export async function checkFileWrite(paths: readonly ByteString[], visit: Visit): Promise<void> {
  const { root } = visit;
  const files = paths.map((path) => visit.file(path));
  for (const file of files) {
    const named = unescapePath(file);
    const real = (await root.backend.realPath?.(named)) ?? named;
    const isMovedFolder = files.length > 1 && (await unlessCode(root.stat(file), "NoSuchFile"));
    if (IN_CONTROL_DIR.test(named) || IN_CONTROL_DIR.test(real)) {
      throw denied(`/${file}`, "this server lets branches change only by push and commit");
    }
    if (isMovedFolder && isMovedFolder.kind !== "file") {
      throw denied(`/${file}`, "this server does not let folders be moved");
    }
  }
}

/** Refuses the verbs that remove a branch, or its repository, or put another in its way. */
export async function checkKeepsHistory(
  verb: string,
  path: ByteString,
  visit: Visit,
): Promise<void> {
  if (DESTROYS.test(verb)) throw denied(displayPath(visit.folder(path).url), FORBIDDEN);
  if (!MAKES_REPOSITORY.test(verb)) return;
  const folder = visit.folder(path);
  if (!(await folder.has("."))) return;
  for await (const branch of findBranches(folder, visit.options)) {
    const repository = await unlessCode(branch.repository(), "NoRepository");
    if (repository && !repository.url.startsWith(folder.url)) {
      const reason = `${FORBIDDEN}, and a repository here would hide that of ${displayPath(branch.url)}`;
      throw denied(displayPath(folder.url), reason);
    }
  }
}
