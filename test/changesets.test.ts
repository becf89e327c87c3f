// Releases, tried in a scratch clone. Nothing is published.
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_ROOT, run } from "@souk/testing";
import { diff } from "semver";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { git, manifestIn, PACKAGES, scratchClone } from "./support/workspace.ts";

let clone: string;
const versionOf = (name: string) => manifestIn(clone, "packages", name).version;
const changelogOf = (name: string) =>
  readFileSync(join(clone, "packages", name, "CHANGELOG.md"), "utf8");
const waiting = () => readdirSync(join(clone, ".changeset")).filter((file) => file.endsWith(".md"));

/** Gives the packages whose versions changed, and by how much. */
async function versionPackages() {
  const before = PACKAGES.map(versionOf);
  await run(process.execPath, ["scripts/version-packages.js"], { cwd: clone });
  const bumps = PACKAGES.map((name, at) => [name, diff(before[at], versionOf(name))]);
  return Object.fromEntries(bumps.filter(([, bump]) => bump));
}

function release(name: string, bump: string) {
  for (const file of waiting()) rmSync(join(clone, ".changeset", file));
  writeFileSync(
    join(clone, ".changeset/a.md"),
    `---\n"@souk/${name}": ${bump}\n---\n\nA change.\n`,
  );
  return versionPackages();
}

beforeAll(async () => {
  clone = await scratchClone();
  symlinkSync(join(PROJECT_ROOT, "node_modules"), join(clone, "node_modules"));
});
beforeEach(async () => {
  await git(clone, "checkout", "--", ".");
  await git(clone, "clean", "--force", ".changeset");
});

test("the changesets that are waiting can be released", async () => {
  const expected = waiting().length > 0;
  expect(Object.keys(await versionPackages()).length > 0).toBe(expected);
  expect(waiting()).toEqual([]);
});

test.each(["patch", "minor"])("a %s release takes only the bundle with it", async (bump) => {
  expect(await release("bytes", bump)).toEqual({ bytes: bump, cli: "patch" });
  expect(changelogOf("bytes")).toContain("A change.");
  expect(changelogOf("cli")).toContain(`Bundle @souk/bytes ${versionOf("bytes")}.`);
});

test("a major release takes the packages that depend on it, and no others", async () => {
  const dependents = { server: "patch", client: "patch", cli: "patch" };
  expect(await release("protocol", "major")).toEqual({ protocol: "major", ...dependents });
});

test("the command is released alone", async () => {
  expect(await release("cli", "minor")).toEqual({ cli: "minor" });
});
