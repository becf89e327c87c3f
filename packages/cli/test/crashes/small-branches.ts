import { CommitBuilder, NAMED_FORMATS, whileLocked } from "@souk/repository";

/** An empty branch, in the shared repository above it if there is one. */
export async function newBranch(places, url, format = "2a") {
  const { repository, branch } = NAMED_FORMATS[format];
  const { controlDir } = await places.initialize(url, { repository, useExistingDirectory: true });
  return controlDir.createBranch(branch);
}

/** Commits one change to a file, and moves the tip. */
export function commitTo(branch, revisionId, content = `${revisionId}\n`) {
  return whileLocked(branch, async (lock) => {
    const { revno, revisionId: parent } = await branch.tip();
    const builder = await CommitBuilder.start(await branch.repository(), revno > 0 ? [parent] : []);
    await builder.writeFile("file", content);
    await builder.commit({
      revisionId,
      committer: "Test <test@example.com>",
      message: revisionId,
      timestamp: 1e9,
      timezone: 0,
    });
    await lock.setTip({ revno: revno + 1, revisionId });
  });
}
