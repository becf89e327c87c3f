// Turns the waiting changesets into versions and changelogs. It publishes nothing.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";

const COMMAND = "@souk/cli";
const bin = createRequire(import.meta.url).resolve("@changesets/cli/bin.js");
const changeset = (...args) => execFileSync(process.execPath, [bin, ...args], { stdio: "inherit" });

function plannedReleases() {
  const folder = mkdtempSync(join(tmpdir(), "souk-release-"));
  try {
    changeset("status", "--output", relative(".", join(folder, "plan.json")));
    const { releases } = JSON.parse(readFileSync(join(folder, "plan.json"), "utf8"));
    return releases.filter(({ type }) => type !== "none");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// The command bundles the libraries, so its users get their changes only from a new release of it.
// Changesets cannot know that: it never releases a package for the sake of a dev dependency.
const bundled = plannedReleases().filter(({ name }) => name !== COMMAND);
if (bundled.length > 0) {
  const list = bundled.map(({ name, newVersion }) => `${name} ${newVersion}`).join(", ");
  writeFileSync(".changeset/bundled.md", `---\n"${COMMAND}": patch\n---\n\nBundle ${list}.\n`);
}
changeset("version");
