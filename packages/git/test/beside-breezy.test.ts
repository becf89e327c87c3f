import { readdirSync } from "node:fs";
import { join } from "node:path";
import { convertToGit } from "@souk/git";
import { openBranch, transportLocations } from "@souk/repository";
import { askBreezy, copyOfCase, lacks, scratch } from "@souk/testing";
import { commitHistory, randomHistory } from "@souk/testing/history";
import { describe, expect, test } from "vitest";
import { expectContentFsck, newBranch, newTarget, setTip } from "./support.ts";

// For each branch, what Breezy reads and what git holds, in one shape. Dulwich is not used, so that
// git itself is the reader.
const COMPARE = `
import hashlib, subprocess
from breezy.branch import Branch
def blob(content): return hashlib.sha1(b"blob %d\\0" % len(content) + content).hexdigest()

def from_bazaar(branch, keeps):
    repo, found = branch.repository, {}
    for revision, parents in repo.get_graph().iter_ancestry([branch.last_revision()]):
        if parents is None or revision == b"null:": continue
        tree, files = repo.revision_tree(revision), {}
        for path, entry in tree.iter_entries_by_dir():
            if entry.kind == "file":
                files[path] = ["100755" if entry.executable else "100644", blob(tree.get_file_text(path))]
            elif entry.kind == "symlink": files[path] = ["120000", blob(entry.symlink_target.encode())]
            elif keeps and path and not list(tree.iter_child_entries(path)):
                files[path + "/.gitkeep"] = ["100644", blob(b"")]
        stored = repo.get_revision(revision)
        found[revision.decode()] = {"files": files, "time": int(stored.timestamp), "message": stored.message.rstrip("\\n"),
            "parents": [p.decode() for p in stored.parent_ids if repo.has_revision(p)]}
    return {"head": branch.last_revision().decode(), "commits": found}

def from_git(folder):
    names = dict(line.split(" ", 1) for line in open(folder + "/souk/revision-map", encoding="utf8").read().splitlines())
    reader = subprocess.Popen(["git", "-C", folder, "cat-file", "--batch"], stdin=-1, stdout=-1)
    def read(name):
        reader.stdin.write(name.encode() + b"\\n"); reader.stdin.flush()
        header = reader.stdout.readline().split()
        return (header[0].decode(), reader.stdout.read(int(header[2]) + 1)[:-1]) if len(header) == 3 else (None, None)
    def walk(tree, prefix):
        rows = read(tree)[1]
        while rows:
            label, rows = rows.split(b"\\0", 1)
            (mode, name), target, rows = label.decode().split(" ", 1), rows[:20].hex(), rows[20:]
            yield from walk(target, prefix + name + "/") if mode == "40000" else [(prefix + name, [mode, target])]
    head, found = read("HEAD")[0], {}
    pending = [head] if head else []
    for commit in pending:
        if names[commit] in found: continue
        header, message = read(commit)[1].decode().split("\\n\\n", 1)
        lines = [line.split(" ") for line in header.split("\\n")]
        parents = [line[1] for line in lines if line[0] == "parent"]
        pending += parents
        found[names[commit]] = {"files": dict(walk(lines[0][1], "")), "time": int(lines[-1][-2]),
            "message": ("\\n" + message).rsplit("\\n\\n", 1)[0][1:].rstrip("\\n"), "parents": [names[p] for p in parents]}
    reader.communicate()
    return {"head": names.get(head, "null:"), "commits": found}

answer = []
for url, folder, keeps in given:
    branch = Branch.open(url)
    with branch.lock_read(): answer.append([from_git(folder), from_bazaar(branch, keeps)])
`;

async function expectExact(sources) {
  const [given, counts] = [[], []];
  for (const { url, ...options } of sources) {
    const folder = newTarget();
    const branch = await openBranch(url, transportLocations().open);
    counts.push((await convertToGit(new Map([["main", branch]]), folder, options)).verified);
    await expectContentFsck(folder);
    given.push([url, folder, options.keepEmptyFolders ?? false]);
  }
  const pairs = await askBreezy(COMPARE, given);
  for (const [at, [ours, theirs]] of pairs.entries()) expect(ours, sources[at].url).toEqual(theirs);
  expect(counts).toEqual(pairs.map(([, { commits }]) => Object.keys(commits).length));
  return counts;
}

describe.skipIf(lacks("brz", "git"))("each commit is the revision as Breezy reads it", () => {
  test("in every sound case", async () => {
    const sound = await copyOfCase("sound");
    const names = readdirSync(sound).map((name) => (name === "stacked" ? "stacked/top" : name));
    const counts = await expectExact(names.map((name) => ({ url: join(sound, name) })));
    expect(counts.filter((count) => count >= 9).length).toBeGreaterThan(12);
  });

  test("in a weave branch", async () => {
    const url = join(scratch(), "weave");
    await askBreezy(
      `import os, pathlib
from breezy import controldir
root = pathlib.Path(given)
(root / "a/b").mkdir(parents=True)
tree = controldir.ControlDir.create_standalone_workingtree(given, controldir.format_registry.make_controldir("weave"))
(root / "a/b/é").write_text("one\\n")
tree.add(["a", "a/b", "a/b/é"], ids=[b"a", b"b", b"x_Arch_<id>%e9"])
tree.commit("first", rev_id=b"Arch-1:x@example.com%p--dev--1--base-0")
tree.rename_one("a", "c")
tree.commit("a folder is renamed")
(root / "c/b/é").write_text("two")
tree.commit("a file changes")`,
      url,
    );
    expect(await expectExact([{ url }])).toEqual([3]);
  });

  test("in random histories", async () => {
    const sources = [];
    for (let at = 0; at < 4; at++) {
      const branch = await newBranch(at === 3 ? "pack-0.92" : "2a");
      const history = randomHistory(Number(process.env.SOUK_SEED ?? 1) * 10 + at, {
        revisions: 45,
      });
      await setTip(branch, await commitHistory(await branch.repository(), history));
      sources.push({ url: branch.url }, { url: branch.url, keepEmptyFolders: true, batchSize: 17 });
    }
    expect(Math.min(...(await expectExact(sources)))).toBeGreaterThan(20);
  });
});
