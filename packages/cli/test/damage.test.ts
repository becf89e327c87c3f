import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { brzComplaints, copyOfCase, fingerprints, lacks, serve } from "@souk/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { brzAll, soukHere } from "./support/side-by-side.ts";

function contentOf(folder) {
  const hash = createHash("sha1");
  for (const name of readdirSync(folder, { recursive: true }).sort()) {
    hash.update(name);
    if (statSync(join(folder, name)).isFile()) hash.update(readFileSync(join(folder, name)));
  }
  return hash.digest("hex");
}

describe.skipIf(lacks("brz"))("damaged branches", () => {
  let root = "";
  beforeAll(async () => {
    root = await copyOfCase("damaged");
  });

  test.each([
    ["empty-index", /file: indices\/\w+\.rix\n +offset: 0\n/, 7],
    ["empty-pack", /file: packs\/\w+\.pack\n +offset: \d+\n +key: revisions ann@/, 7],
    ["flipped-byte", /file: \S*revisions\.knit\n +offset: 0\n +key: revisions ann@/, 8],
  ])("%s: check names the fault, and salvage saves the rest", async (name, fault, revno) => {
    const before = contentOf(join(root, name));
    const checked = await soukHere(["check", name], root);
    expect([checked.status, checked.stderr]).toEqual([1, expect.stringMatching(fault)]);
    const saved = await soukHere(["salvage", name, `${name}-saved`], root);
    expect([saved.status, saved.stderr]).toEqual([0, expect.stringMatching(fault)]);
    expect(saved.stdout).toMatch(/^lost: ann@.*Saved 8 revisions, lost 1\.\n/s);
    expect(saved.stdout).toContain(`The tip is ${revno} `);
    expect(contentOf(join(root, name))).toBe(before);
    expect((await soukHere(["check", `${name}-saved`], root)).status).toBe(0);
    // brz cannot number a mainline that starts at a ghost, and says so.
    const complaints = await brzComplaints(join(root, `${name}-saved`));
    expect(complaints).toEqual(revno === 8 ? [expect.stringMatching(/mainline.*-1$/)] : []);
  });

  test("a base that is gone is named, and --remap leads to copies that stand alone", async () => {
    const cwd = join(root, "base-gone");
    const remap = ["--remap", "../base=moved"];
    for (const args of [
      ["check", "top"],
      ["branch", "top", "branched"],
      ["salvage", "top", "saved"],
    ]) {
      const refused = await soukHere(args, cwd);
      expect([refused.status, refused.stderr]).toEqual([
        3,
        expect.stringContaining("base-gone/base"),
      ]);
      expect((await soukHere([...args, ...remap], cwd)).status).toBe(0);
    }
    const alone = await soukHere(["salvage", "--without-base", "top", "nothing"], cwd);
    expect([alone.status, alone.stdout]).toEqual([
      1,
      expect.stringContaining("Saved 0 revisions, lost 1"),
    ]);
    const [branched, saved] = await fingerprints(join(cwd, "branched"), join(cwd, "saved"));
    expect(saved).toBe(branched);
    expect(await brzComplaints(join(cwd, "saved"))).toEqual([]);
  });

  test("a branch on a server is checked as one on disk is", async () => {
    const server = await serve("souk", root);
    try {
      const { status, stderr } = await soukHere(["check", `${server.url}empty-index`]);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/file: indices\/\w+\.rix/)]);
    } finally {
      await server.stop();
    }
  });
});

test.skipIf(lacks("brz"))(
  "check prints the counts of brz, and reconcile leaves a sound branch alone",
  async () => {
    const path = await copyOfCase("sound/2a");
    const counts = (text) => text.match(/^ +\d+ .*$/gm);
    const [theirs] = await brzAll([["check", "-v"]], path);
    const before = contentOf(join(path, ".bzr/repository"));
    expect(counts((await soukHere(["check", "-v"], path)).stdout)).toEqual(counts(theirs.stderr));
    expect(await soukHere(["reconcile"], path)).toMatchObject({
      status: 0,
      stderr: "Reconciliation complete.\n",
    });
    expect(contentOf(join(path, ".bzr/repository"))).toBe(before);
  },
);
