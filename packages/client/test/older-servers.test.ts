import { join } from "node:path";
import { VERBS } from "@souk/protocol";
import { push, RevisionTree, sprout } from "@souk/repository";
import { copyOfCase, fingerprints, lacks, scratch } from "@souk/testing";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startOlderBreezy, watched } from "./support/servers.ts";

const HIGH_LEVEL = Object.keys(VERBS).filter((name) => name.includes("."));
const NEWEST = [
  "BzrDir.open_branchV3",
  "Repository.get_stream_1.19",
  "Repository.insert_stream_1.19",
  "Branch.set_last_revision_info",
];
const OLDER = [
  "BzrDir.open_branchV2",
  "Repository.get_stream",
  "Repository.insert_stream",
  "Branch.set_last_revision",
];

/** All that a branch and its repository can be asked, to compare one way of asking with another. */
async function everythingAbout(connections, url) {
  const [folder, branch] = [await connections.open(url), await connections.openBranch(url)];
  const [repository, { revisionId }] = [await branch.repository(), await branch.tip()];
  const ids = (await repository.allRevisionIds()).sort();
  const tree = await RevisionTree.open(repository, revisionId);
  const contents = {};
  for await (const batch of tree.contents())
    for (const { path, content } of batch)
      contents[path] = content && Buffer.from(content).toString("hex");
  const ask = (object, names) => Promise.all(names.split(" ").map((name) => object[name]()));
  const plain = (value) => (value instanceof Uint8Array ? Buffer.from(value).toString() : value);
  return [
    ...(await ask(folder, "format hasWorkingTree configBytes")),
    ...(await ask(
      branch,
      "tip tagsBytes configBytes parentLocation stackedOnLocation boundLocation references isLocked",
    )),
    ...(await ask(repository, "isShared makesWorkingTrees isLocked")),
    [...(await folder.branches()).keys()],
    await repository.ancestry([revisionId]),
    await repository.revisions([...ids, "absent"]),
    await Promise.all(ids.map(async (id) => plain(await repository.signature(id)))),
    (await repository.statistics(revisionId, { committers: true })).committers,
    await repository.annotate(revisionId, "line ends.txt"),
    await tree.entries(),
    contents,
  ].map(plain);
}

describe.skipIf(lacks("brz"))("against a brz serve that", () => {
  let root: string;
  let server: Awaited<ReturnType<typeof startOlderBreezy>>;
  const pushed = [];
  beforeAll(async () => {
    root = await copyOfCase("sound");
    server = await startOlderBreezy(root);
  });
  afterAll(async () => {
    const [original, ...copies] = await fingerprints(join(root, "2a"), ...pushed);
    expect(copies).toEqual(pushed.map(() => original));
  });

  async function roundTrip(settings, url = server.url) {
    server.pretend(settings);
    const client = watched();
    const { connections } = client;
    for (const name of ["2a", "stacked/top"]) {
      expect(await everythingAbout(connections, url + name)).toEqual(
        await everythingAbout(connections, join(root, name)),
      );
    }
    client.calls.length = 0;
    const copy = await sprout(
      await connections.openBranch(`${url}2a`),
      join(scratch(), "copy"),
      connections,
    );
    const name = `pushed-${pushed.length}`;
    await push(copy.branch, url + name, connections);
    pushed.push(join(root, name));
    expect(await (await connections.openBranch(url + name)).isLocked()).toBe(false);
    return client;
  }

  test("lacks only the newest verbs, the older ones are used, and no file access", async () => {
    const { verbs, fileCalls } = await roundTrip({ hidden: NEWEST });
    expect(verbs()).toEqual(expect.arrayContaining(OLDER));
    expect(fileCalls()).toEqual([]);
  });

  test("has only file verbs, those do everything, and no verb is tried twice", async () => {
    const { verbs } = await roundTrip({ hidden: HIGH_LEVEL });
    const tried = verbs().filter((verb) => HIGH_LEVEL.includes(verb));
    expect(tried).toEqual([...new Set(tried)]);
    expect(verbs()).toContain("readv");
  });

  test.each([0, 1])(
    "lacks every other verb, from number %i, verbs and file access mix",
    async (first) => {
      const { verbs, fileCalls } = await roundTrip({
        hidden: HIGH_LEVEL.filter((_, at) => at % 2 === first),
      });
      expect(fileCalls().length).toBeGreaterThan(0);
      expect(fileCalls().length).toBeLessThan(verbs().length);
    },
  );

  test.each([2, 1])("speaks only version %i, the client steps down once", async (version) => {
    const { connections, calls } = await roundTrip({ version });
    expect(calls.filter(({ error }) => error?.code === "UnexpectedVersion")).toEqual([]);
    expect((await connections.smartClient(server.url)).knows("Repository.insert_stream_1.19")).toBe(
      false,
    );
  });

  test("is asked through bzr-v2://, no verb of version 3 is sent", async () => {
    const { verbs } = await roundTrip(
      { hidden: ["Branch.set_tags_bytes"] },
      server.url.replace("bzr:", "bzr-v2:"),
    );
    expect(verbs().filter((verb) => VERBS[verb].needsVersion3)).toEqual([]);
    expect(verbs()).toContain("Branch.lock_write");
  });
});
