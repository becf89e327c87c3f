import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { askBreezy, brzComplaints, fingerprints, lacks, scratch } from "@souk/testing";
import { decorate, localPathOf, localTransport, locationToUrl } from "@souk/transport";
import { beforeAll, describe, expect, it } from "vitest";
import {
  exportToFolder,
  NAMED_FORMATS,
  openBranch,
  sprout,
  transportLocations,
} from "../../src/index.ts";
import { openCase } from "../open-case.ts";

/** Ids as Arch imports have them: "%de" and "%ff" would not be UTF-8 if they were unescaped. */
const MAKE = `
import os
from breezy import controldir
from breezy.plugins.weave_fmt.bzrdir import BzrDirFormat5
formats = {"5": BzrDirFormat5(), "6": controldir.format_registry.make_controldir("weave"),
    "7": controldir.format_registry.make_controldir("metaweave")}
for name, chosen in formats.items():
    path = os.path.join(given, name)
    os.mkdir(path)
    tree = controldir.ControlDir.create_standalone_workingtree(path, format=chosen)
    def commit(tree, number, content):
        open(tree.abspath("dir/Text"), "wb").write(content)
        return tree.commit("é %d" % number, rev_id=b"Arch-1:a@example.com--2005%%dev--0--patch-%d" % number)
    os.mkdir(path + "/dir")
    open(path + "/dir/Text", "w").close()
    os.symlink("dir/Text", path + "/link")
    tree.add(["dir", "dir/Text", "link"], ids=[b"x_Dir", b"x_%ff%2f<Text>", b"link"])
    first = commit(tree, 1, b"a\\nb\\n. c\\n}\\nd")
    side = commit(tree, 2, b"a\\nb\\n. c\\n}\\nd\\ne\\n")
    tree.branch.set_last_revision_info(1, first)
    tree.set_parent_ids([first])
    commit(tree, 3, b"\\xff\\nb\\n. c\\n}\\nd")
    tree.add_parent_tree_id(side)
    commit(tree, 4, b"\\xff\\n. c\\n}\\nd\\ne\\n")
    tree.add_parent_tree_id(b"Arch-1:ghost%ab")
    tip = commit(tree, 5, b"\\xff\\nlast")
    with tree.branch.lock_write():
        tree.branch.repository.start_write_group()
        tree.branch.repository.add_signature_text(tip, b"signed")
        tree.branch.repository.commit_write_group()`;

describe.skipIf(lacks("brz"))("the weave formats", () => {
  const folder = scratch();
  beforeAll(() => askBreezy(MAKE, folder));

  it.each(["5", "6", "7"])("%s is branched and exported", async (name) => {
    const source = join(folder, name);
    const { branch, repository, tip } = await openCase(source);
    expect((await repository.allRevisionIds()).map((id) => id.at(-1)).sort()).toEqual([..."12345"]);
    const copies = [];
    for (const formats of [undefined, NAMED_FORMATS["2a"]]) {
      copies.push(join(scratch(), "copy"));
      const copy = await sprout(branch, copies.at(-1), transportLocations(), { formats });
      expect(String(await (await copy.branch.repository()).signature(tip))).toBe("signed");
      if (name === "6") expect(await brzComplaints(copies.at(-1))).toEqual([]);
    }
    expect(new Set(await fingerprints(source, ...copies)).size).toBe(1);
    const out = scratch();
    await exportToFolder(repository, tip, out);
    expect(readFileSync(join(out, "link"), "latin1")).toBe("\xff\nlast");
    await expect(repository.addSignature(tip, Buffer.of())).rejects.toThrow(/only reads/);
  });

  it("is branched from where folders cannot be listed, as over HTTP", async () => {
    const unlistable = (url) =>
      decorate(localTransport(localPathOf(url)), (inner) => ({ ...inner, list: undefined }));
    const url = locationToUrl(join(folder, "7"));
    expect(unlistable(url).capabilities.listable).toBe(false);
    const branch = await openBranch(url, transportLocations(unlistable).open);
    const copy = await sprout(branch, join(scratch(), "copy"), transportLocations());
    for (const one of [branch, copy.branch]) {
      expect(await (await one.repository()).allRevisionIds()).toHaveLength(5);
    }
  });

  it("names a damaged weave", async () => {
    const path = join(folder, "5/.bzr/weaves/x_%ff%2f<Text>.weave");
    writeFileSync(path, readFileSync(path, "latin1").replace(", last", ", lost"), "latin1");
    const { repository, tip } = await openCase(join(folder, "5"));
    await expect(exportToFolder(repository, tip, scratch())).rejects.toThrow(
      /patch-5" in .*\.weave has the wrong SHA-1/,
    );
  });
});
