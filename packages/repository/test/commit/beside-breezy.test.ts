import { join } from "node:path";
import { byteStringOf } from "@souk/bytes";
import { RevisionTree, testamentOf } from "@souk/repository";
import { askBreezy, brz, brzComplaints, lacks, scratch } from "@souk/testing";
import { commitHistory, pathIn, randomHistory } from "@souk/testing/history";
import { beforeAll, describe, expect, test } from "vitest";
import { repositoryAt } from "./repositories.ts";

const SEED = Number(process.env.SOUK_SEED ?? 1) * 100;
const CASES = [
  ["2a", { revisions: 50 }],
  ["2a", { revisions: 5, files: 900 }],
  ["pack-0.92", {}],
  ["1.9-rich-root", { revisions: 40 }],
  ["pack-0.92-subtree", { revisions: 10 }],
  ["knit", {}],
  ["rich-root", {}],
].map(([format, options], at) => ({
  format,
  seed: SEED + at,
  history: randomHistory(SEED + at, options),
}));

const CREATE = `
from breezy import controldir
def create(path, name):
    chosen = controldir.format_registry.make_controldir(name)
    return controldir.ControlDir.create(path, format=chosen).create_repository()
`;

// Commits the plan with Breezy's builder, and describes both that repository and ours.
const COMPARE = `${CREATE}
import io, os
from breezy import config, repository
from breezy.bzr.inventorytree import InventoryTreeChange
from breezy.bzr.testament import Testament, StrictTestament, StrictTestament3
raw = lambda text: text and text.encode("latin1")
shown = lambda data: data.decode("latin1")

class Planned:
    def __init__(self, entries):
        self.ids = {raw(e["fileId"]): e for e in entries}
        self.paths = {e["path"]: e for e in entries}
    def id2path(self, i): return self.ids[i]["path"]
    def path2id(self, path): return raw(self.paths[path]["fileId"])
    def get_symlink_target(self, path): return self.paths[path]["target"]
    def get_file_with_stat(self, path): return io.BytesIO(raw(self.paths[path]["content"]) or b""), None
    def changes(self, basis):
        for i in sorted({*self.ids, *basis.ids}):
            sides = [tree.ids.get(i, {}) for tree in (basis, self)]
            if {**sides[0], "path": 0} == {**sides[1], "path": 0}: continue
            both = lambda name: tuple(side.get(name) for side in sides)
            yield InventoryTreeChange(i, both("path"), True, tuple(map(bool, sides)),
                tuple(map(raw, both("parentId"))), both("name"), both("kind"), both("executable"))

def build(path, case):
    os.mkdir(path)
    repo, trees = create(path, case["format"]), {}
    with repo.lock_write():
        for r in case["history"]:
            parents = [raw(p) for p in r["parentIds"]]
            builder = repo.get_commit_builder(None, parents, config.GlobalStack(), r["timestamp"],
                r["timezone"], r["committer"], r["properties"], raw(r["id"]))
            # In knits Breezy would use the revision graph, and then fail its own check.
            if case["format"] in ("knit", "rich-root"):
                builder._heads = lambda i, ids: {k[1] for k in repo.get_file_graph().heads([(i, r) for r in ids])}
            first = parents[0] if parents else b"null:"
            tree = trees[raw(r["id"])] = Planned(r["tree"])
            list(builder.record_iter_changes(tree, first, tree.changes(trees.get(first, Planned([])))))
            builder.finish_inventory()
            builder.commit(r["message"])
    return repo

def records(repo):
    with repo.lock_read():
        return {name: {repr(r.key): [repr(r.parents), shown(r.get_bytes_as("fulltext"))]
                for r in store.get_record_stream(store.keys(), "unordered", True)}
            for name in ["revisions", "inventories", "texts"] for store in [getattr(repo, name)]}

def read(repo, revision):
    tree = repo.revision_tree(revision)
    forms = [form.from_revision(repo, revision) for form in (Testament, StrictTestament, StrictTestament3)]
    return {"testaments": [[shown(t.as_text()), shown(t.as_short_text())] for t in forms],
        "paths": [path for path, _ in tree.root_inventory.iter_entries()]}

answer = []
for case in given:
    ours = repository.Repository.open(case["path"])
    with ours.lock_read():
        check = ours.check()
        answer.append({"ours": records(ours), "theirs": records(build(case["path"] + "-brz", case)),
            "read": [read(ours, raw(r["id"])) for r in case["history"]],
            "complaints": [repr(c) for c in [*check.inconsistent_parents, *check.unreferenced_versions,
                *check._report_items, *(check.revs_with_bad_parents_in_index or [])]]})
`;

function plain({ tree, ...revision }) {
  const entries = Array.from(tree.values(), (entry) => ({
    ...entry,
    path: pathIn(tree, entry.fileId),
    content: entry.content && byteStringOf(entry.content),
  }));
  return { ...revision, tree: entries };
}

describe.skipIf(lacks("brz"))("random histories", () => {
  const cases = CASES.map((one, at) => ({ ...one, at, path: scratch() }));
  let seen = [];

  beforeAll(async () => {
    await askBreezy(
      `${CREATE}\nfor path, name in given: create(path, name)`,
      cases.map((c) => [c.path, c.format]),
    );
    for (const { path, format, history } of cases)
      await commitHistory(await repositoryAt(path, format), history);
    seen = await askBreezy(
      COMPARE,
      cases.map((one) => ({ ...one, history: one.history.map(plain) })),
    );
  });

  describe.each(cases)("$format, seed $seed", ({ at, path, format, history }) => {
    test("every record is what Breezy's own builder writes", () => {
      expect(Object.keys(seen[at].ours.revisions)).toHaveLength(history.length);
      for (const store of ["texts", "inventories", "revisions"]) {
        expect(seen[at].ours[store]).toEqual(seen[at].theirs[store]);
      }
    });

    test("Breezy's check is clean", () => {
      expect(seen[at].complaints).toEqual([]);
    });

    test("both agree on every tree and testament", async () => {
      const repository = await repositoryAt(`${path}-brz`, format);
      for (const [position, planned] of history.entries()) {
        const tree = await RevisionTree.open(repository, planned.id);
        const testaments = [];
        for (const form of ["plain", "strict", "strict3"]) {
          const { text, shortText } = await testamentOf(repository, planned.id, form);
          testaments.push([byteStringOf(text), byteStringOf(shortText)]);
        }
        const paths = (await tree.entries()).map(({ path }) => path);
        expect({ testaments, paths }).toEqual(seen[at].read[position]);
        const contents = {};
        for await (const files of tree.contents())
          for (const file of files) contents[file.path] = byteStringOf(file.content);
        const files = plain(planned).tree.filter(({ kind }) => kind === "file");
        expect(contents).toEqual(
          Object.fromEntries(files.map((file) => [file.path, file.content])),
        );
      }
    });
  });
});

describe.skipIf(lacks("brz"))("on a stacked branch", () => {
  test.each(["2a", "1.9"])("commits in %s can be checked and branched by brz", async (format) => {
    const cwd = scratch();
    const history = randomHistory(SEED + 20, { revisions: 13, files: 500, ghosts: false });
    await askBreezy(
      `${CREATE}
import os
for name in ["base", "top"]:
    os.mkdir(given[0] + "/" + name)
    branch = create(given[0] + "/" + name, given[1]).controldir.create_branch()
branch.set_stacked_on_url("../base")`,
      [cwd, format],
    );
    const base = await repositoryAt(join(cwd, "base"), format);
    await commitHistory(base, history.slice(0, 8));
    const top = await repositoryAt(join(cwd, "top"), format);
    const tip = await commitHistory(top.withFallback(base), history, 8);
    await top.refresh();
    expect((await top.allRevisionIds()).sort()).toEqual(
      history
        .slice(8)
        .map(({ id }) => id)
        .sort(),
    );

    // What the server must do for a client: read each parent's tree without the base.
    const parents = history.slice(8).flatMap(({ parentIds }) => parentIds);
    for await (const inventory of top.inventories(parents)) {
      expect(await inventory.entries()).toHaveLength(
        history.find(({ id }) => id === inventory.revisionId).tree.size,
      );
    }
    await askBreezy(
      `from breezy.branch import Branch\nBranch.open(given[0]).generate_revision_history(given[1].encode("latin1"))`,
      [join(cwd, "top"), tip],
    );
    await brz(["branch", "-q", "--no-tree", "top", "copy"], { cwd });
    expect(await brzComplaints(join(cwd, "copy"))).toEqual([]);
    expect(await (await repositoryAt(join(cwd, "copy"), format)).allRevisionIds()).toHaveLength(
      history.length,
    );
  });
});
