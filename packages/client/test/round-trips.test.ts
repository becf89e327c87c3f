import { join } from "node:path";
import { CommitBuilder, NAMED_FORMATS, push, RevisionTree, whileLocked } from "@souk/repository";
import { lacks, scratch, serve } from "@souk/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { Connections } from "../src/index.ts";
import { coded, watched } from "./support/servers.ts";

async function commit(branch, files: Record<string, string>) {
  const { revno, revisionId } = await branch.tip();
  const builder = await CommitBuilder.start(await branch.repository(), [revisionId]);
  for (const [path, text] of Object.entries(files)) await builder.writeFile(path, text);
  const { id } = await builder.commit({ committer: "Ann <ann@example.com>", message: "change" });
  await whileLocked(branch, (lock) => lock.setTip({ revno: revno + 1, revisionId: id }));
}

describe.skipIf(lacks("brz"))("against brz serve", () => {
  let root: string;
  let url: string;
  beforeAll(async () => {
    root = scratch();
    for (const count of [3, 300]) {
      const { controlDir } = await new Connections().initialize(
        join(root, `${count}`),
        NAMED_FORMATS["2a"],
      );
      const branch = await controlDir.createBranch(NAMED_FORMATS["2a"].branch);
      await commit(
        branch,
        Object.fromEntries(
          Array.from({ length: count }, (_, at) => [`file-${at}`, `text ${at}\n`]),
        ),
      );
      for (let at = 0; at < 8; at++) await commit(branch, { "file-0": `edit ${at}\n` });
    }
    ({ url } = await serve("brz", root));
  });

  test("a whole history and tree take the same calls for 3 files as for 300", async () => {
    const received = [];
    for (const count of [3, 300]) {
      const { connections, calls, verbs } = watched();
      const branch = await connections.openBranch(url + count);
      const [repository, tip] = [await branch.repository(), await branch.tip()];
      const ids = [...(await repository.ancestry([tip.revisionId])).keys()];
      for (const id of ids) expect((await repository.parentMap([id])).size).toBe(1);
      expect((await repository.revisions(ids)).size).toBe(9);
      const order = [];
      for await (const { revisionId } of repository.inventories(ids)) order.push(revisionId);
      expect(order).toEqual(ids);
      let files = 0;
      for await (const batch of (await RevisionTree.open(repository, tip.revisionId)).contents())
        files += batch.filter(({ entry }) => entry.kind === "file").length;
      expect(files).toBe(count);
      expect(verbs().map((verb) => verb.split(".")[1])).toEqual([
        ...["open_branchV3", "get_stacked_on_url", "find_repositoryV3", "last_revision_info"],
        ...[
          "get_parent_map",
          "iter_revisions",
          "get_inventories",
          "get_inventories",
          "iter_files_bytes",
        ],
      ]);
      received.push(calls[6].bytesReceived - calls[7].bytesReceived);
    }
    // Each inventory after the first costs only its change, whatever the size of the tree.
    expect(received[1]).toBeLessThan(received[0] * 1.2);
  });

  test("a push between two branches of one server needs no file access, stacked or not", async () => {
    const { connections, fileCalls, calls } = watched();
    const source = await connections.openBranch(`${url}300`);
    const { branch: base } = await push(source, `${url}base`, connections);
    await commit(source, { "file-1": "new\n" });
    await push(source, `${url}stacked`, connections, { stackOn: base.url });
    expect(calls.map(({ reply }) => reply[0])).toContain("missing-basis");
    expect(fileCalls()).toEqual([]);
    const stacked = await connections.openBranch(join(root, "stacked"));
    const repository = await stacked.repository();
    expect((await repository.statistics()).revisions).toBe(1);
    expect(
      String(
        await (await RevisionTree.open(repository, (await stacked.tip()).revisionId)).readFile(
          "file-1",
        ),
      ),
    ).toBe("new\n");
  });

  test("a lock that somebody holds is reported with its holder and the way to break it", async () => {
    const branch = await watched().connections.openBranch(`${url}3`);
    await whileLocked(branch, async () => {
      const message = expect.stringMatching(
        new RegExp(`locked by .*process.*souk break-lock ${url}3/`),
      );
      await expect(branch.lockWrite()).rejects.toMatchObject({
        ...coded("LockContention"),
        message,
      });
    });
  });
});
