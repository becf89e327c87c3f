import {
  CommitBuilder,
  fileHistory,
  RevisionTree,
  signRevision,
  testamentOf,
  verifyRevision,
} from "@souk/repository";
import { describe, expect, test } from "vitest";
import { newRepository } from "./repositories.ts";

const committer = "Ann Example <Ann@example.com>";

async function commit(repository, parents, edit, options = {}) {
  const builder = await CommitBuilder.start(repository, parents);
  await edit(builder);
  return (await builder.commit({ committer, message: "m", ...options })).id;
}

const paths = async (tree) => (await tree.entries()).map(({ path }) => path);

describe.each(["2a", "pack-0.92"])("in %s", (format) => {
  test("edits by path keep each entry's identity", async () => {
    const repository = await newRepository(format);
    const first = await commit(repository, [], async (builder) => {
      await builder.writeFile("a/b/run", "é\n", { executable: true });
      await builder.writeFile("old/deep/file", "x");
      await builder.writeFile("shape/file", "x");
      await builder.writeFile("same", "x");
    });
    expect(first).toMatch(/^ann@example\.com-\d{14}-[0-9a-z]{16}$/);
    const second = await commit(repository, [first], async (builder) => {
      await builder.move("a/b", "c/b");
      await builder.writeFile("c/b/run", "new\n");
      await builder.writeFile("old/deep/late", "x");
      await builder.remove("old");
      await builder.put("shape", { kind: "symlink", target: "c" });
      await builder.writeFile("same", "x");
    });
    const third = await commit(repository, [second], (builder) => builder.move("c/b/run", "run"));
    const [before, after, moved] = await Promise.all(
      [first, second, third].map((id) => RevisionTree.open(repository, id)),
    );
    expect(await paths(after)).toEqual(["", "a", "c", "c/b", "c/b/run", "same", "shape"]);
    expect(
      (await after.changesSince(before)).map((change) => [change.oldPath, change.newPath]),
    ).toEqual([
      [undefined, "c"],
      ["a/b", "c/b"],
      ["a/b/run", "c/b/run"],
      ["old", undefined],
      ["old/deep", undefined],
      ["old/deep/file", undefined],
      ["shape", "shape"],
      ["shape/file", undefined],
    ]);
    expect(String(Buffer.from(await before.readFile("a/b/run")))).toBe("é\n");
    expect(String(Buffer.from(await moved.readFile("run")))).toBe("new\n");
    expect(await after.entryAt("same")).toMatchObject({ revision: first });
    const { fileId, executable } = await moved.entryAt("run");
    expect(executable).toBe(true);
    expect(await fileHistory(repository, [fileId, third])).toEqual(
      new Map([
        [third, [second]],
        [second, [first]],
        [first, []],
      ]),
    );
    await expect(after.readFile("old")).rejects.toMatchObject({ code: "NoSuchFile" });
    await expect(after.readFile("c")).rejects.toThrow("is a directory");
  });

  test("a merge takes the other side's entry without a new version", async () => {
    const repository = await newRepository(format);
    const base = await commit(repository, [], (builder) => builder.writeFile("f", "1"));
    const side = await commit(repository, [base], (builder) => builder.writeFile("f", "2"));
    const theirs = await (await RevisionTree.open(repository, side)).entryAt("f");
    const merge = await commit(repository, [base, side], (builder) => builder.set(theirs));
    expect(await (await RevisionTree.open(repository, merge)).entryAt("f")).toEqual(theirs);
  });

  test.each([
    ["cannot be a file's name", (builder) => builder.writeFile("../x", "")],
    ["cannot be a file's name", (builder) => builder.writeFile("a\nb", "")],
    ["cannot be a file's name", (builder) => builder.writeFile("caf\udce9", "")],
    [
      "cannot be a symlink's target",
      (builder) => builder.put("l", { kind: "symlink", target: "" }),
    ],
    ["is not a folder", (builder) => builder.writeFile("d/f/x", "")],
    ["is not in the tree", (builder) => builder.remove("x")],
    ["is in the tree already", (builder) => builder.move("d/f", "d")],
    ["cannot move into itself", (builder) => builder.move("d", "d/e")],
    ["has children", (builder) => builder.delete(builder.rootId)],
    ["cannot be a message", () => {}, { message: "a\r\n" }],
    ["cannot be a committer", () => {}, { committer: "a\nb" }],
    ["cannot be a property's name", () => {}, { properties: { "a b": "" } }],
    ["cannot be a time zone", () => {}, { timezone: 0.5 }],
    ["cannot be a revision's id", () => {}, { revisionId: "current:" }],
    ["is taken", () => {}, { revisionId: "first" }],
  ])("refuses, and stores nothing, where something %s", async (problem, edit, options = {}) => {
    const repository = await newRepository(format);
    await commit(repository, [], (builder) => builder.writeFile("d/f", ""), {
      revisionId: "first",
    });
    await expect(commit(repository, ["first"], edit, options)).rejects.toThrow(problem);
    expect(await repository.allRevisionIds()).toEqual(["first"]);
  });
});

test("tree references need a format that has them", async () => {
  const nest = (builder) => builder.put("sub", { kind: "tree-reference", referenceRevision: "r" });
  await expect(commit(await newRepository("rich-root-pack"), [], nest)).rejects.toMatchObject({
    code: "NotSupported",
  });
  const repository = await newRepository("pack-0.92-subtree");
  const tree = await RevisionTree.open(repository, await commit(repository, [], nest));
  expect(await tree.entryAt("sub")).toMatchObject({ referenceRevision: "r" });
});

test("revisions are signed and verified through the caller's functions", async () => {
  const repository = await newRepository();
  const sign = async (text) => Buffer.concat([Buffer.from("ann:"), text]);
  const verify = async (signature) =>
    String(Buffer.from(signature)).startsWith("ann:")
      ? { plaintext: signature.subarray(4), signer: "ann" }
      : undefined;
  const signed = await commit(repository, [], (builder) => builder.writeFile("f", ""), { sign });
  const [later, stolen, forged] = [
    await commit(repository, [signed], () => {}),
    await commit(repository, [signed], () => {}),
    await commit(repository, [signed], () => {}),
  ];
  expect(await verifyRevision(repository, later, verify)).toEqual({ status: "unsigned" });
  expect([
    await signRevision(repository, later, sign),
    await signRevision(repository, signed, sign),
  ]).toEqual([true, false]);
  await repository.addSignature(
    stolen,
    await sign((await testamentOf(repository, signed)).shortText),
  );
  await repository.addSignature(forged, Buffer.from("junk"));
  const statuses = await Promise.all(
    [signed, later, stolen, forged].map((id) => verifyRevision(repository, id, verify)),
  );
  expect(statuses).toEqual([
    { status: "valid", signer: "ann" },
    { status: "valid", signer: "ann" },
    { status: "mismatched", signer: "ann" },
    { status: "rejected" },
  ]);
  await expect(verifyRevision(repository, "absent", verify)).rejects.toMatchObject({
    code: "NoSuchRevision",
  });
});
