import type { RevisionId } from "@souk/repository";
import { foldersOf } from "../mapping/ref-names.ts";
import type { ConversionReport } from "../report.ts";
import type { ObjectId } from "../tree/object-id.ts";
import { refusal } from "./conversion-state.ts";
import { type GitSetting, git } from "./git-process.ts";

/** Moves the report's refs, all or none. One that stands at somebody's own commit is never moved. */
export async function updateRefs(
  setting: GitSetting,
  commits: ReadonlyMap<RevisionId, ObjectId>,
  report: ConversionReport,
): Promise<void> {
  const listing = await git(setting, ["for-each-ref", "--format=%(refname) %(objectname)"]);
  const current = new Map(
    listing
      .split("\n")
      .filter(Boolean)
      .map((line) => line.split(" ") as [string, ObjectId]),
  );
  const wanted = new Map(
    Array.from(report.refs, ([ref, id]) => [ref, commits.get(id) as ObjectId]),
  );
  const folders = new Set([...wanted.keys()].flatMap(foldersOf));
  const inTheWay = [...current.keys()].filter(
    (ref) => folders.has(ref) || foldersOf(ref).some((above) => wanted.has(above)),
  );
  const moved = [...wanted.keys()].filter((ref) => current.get(ref) !== wanted.get(ref));

  const converted = new Set(commits.values());
  for (const ref of [...moved, ...inTheWay]) {
    const old = current.get(ref);
    if (old && !converted.has(old)) {
      throw refusal(
        setting.directory,
        `has ${ref} at ${old}, which Souk did not make: rename that ref, and run again`,
      );
    }
    if (!old || !wanted.has(ref) || !ref.startsWith("refs/heads/")) continue;
    if (await git(setting, ["rev-list", "--max-count=1", old, `^${wanted.get(ref)}`, "--"]))
      report.rewoundRefs.push(ref);
  }

  // Naming each old value makes git refuse if somebody has moved the ref meanwhile.
  const deletions = inTheWay.map((ref) => `delete ${ref}\0${current.get(ref)}\0`);
  const updates = moved.map(
    (ref) => `update ${ref}\0${wanted.get(ref)}\0${current.get(ref) ?? "0".repeat(40)}\0`,
  );
  for (const commands of [deletions, updates]) {
    if (commands.length > 0) await git(setting, ["update-ref", "-z", "--stdin"], commands.join(""));
  }
  for (const ref of inTheWay) report.removedRefs.push(ref);
  await git(setting, ["symbolic-ref", "HEAD", report.head]);
}
