import { type Branch, mainline, type Update } from "@souk/repository";
import { BranchView } from "../history/branch-view.ts";
import type { Output } from "../session/output.ts";
import { logEntries } from "./entries.ts";
import { longFormat } from "./formats.ts";

/** The mainline revisions that a push or a pull has removed and added, for `-v`. */
export async function showTipChange(
  out: Output,
  branch: Branch,
  { before, after }: Pick<Update, "before" | "after">,
): Promise<void> {
  if (before.revisionId === after.revisionId) return out.lines(["Nothing seems to have changed"]);
  const repository = await branch.repository();
  const [was, is] = [
    await mainline(repository, before.revisionId),
    await mainline(repository, after.revisionId),
  ];
  const [wasSet, isSet] = [new Set(was), new Set(is)];
  const format = longFormat({});
  const removed = await repository.revisions(was.filter((id) => !isSet.has(id)));
  if (removed.size > 0) {
    const entries = was.flatMap((id, back) => {
      const revision = removed.get(id);
      return revision
        ? [format({ id, revision, revno: String(before.revno - back), depth: 0, tags: [] })]
        : [];
    });
    const rule = "*".repeat(60);
    await out.text(`${rule}\nRemoved Revisions:\n${entries.reverse().join("")}${rule}\n\n`);
  }
  const start = is.findLast((id) => !wasSet.has(id));
  if (start === undefined) return;
  await out.lines(["Added Revisions:"]);
  const request = { range: { start, end: after.revisionId }, paths: [], levels: 1, forward: true };
  for await (const entries of logEntries(new BranchView(branch), request))
    await out.text(entries.map(format).join(""));
}
