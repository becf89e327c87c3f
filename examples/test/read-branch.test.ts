import { readFileSync } from "node:fs";
import { askBreezy, copyOfHistory, lacks, serve } from "@souk/testing";
import { expect, test } from "vitest";
import { pathOf, runExample } from "./programs.ts";

test("it is ten lines at most", () => {
  expect(readFileSync(pathOf("read-branch.js"), "utf8").match(/\n/g).length).toBeLessThan(11);
});

test.skipIf(lacks("brz"))("it prints the log and the file that Breezy sees", async () => {
  const folder = await copyOfHistory();
  const [log, path, text] = await askBreezy<string[]>(
    `
from breezy.branch import Branch
branch = Branch.open(given)
with branch.lock_read():
    message = lambda revno: branch.repository.get_revision(branch.get_rev_id(revno)).message
    log = "".join("%d %s\\n" % (revno, message(revno)) for revno in range(branch.revno(), 0, -1))
    tree = branch.basis_tree()
    path = next(path for path, entry in tree.iter_entries_by_dir() if entry.kind == "file")
    answer = [log, path, tree.get_file_text(path).decode(errors="replace")]`,
    `${folder}/trunk`,
  );
  expect(log.split("\n").length).toBeGreaterThan(100);
  const { url } = await serve("brz", folder, []);
  expect(await runExample("read-branch.js", `${url}trunk`, path)).toBe(log + text);
});
