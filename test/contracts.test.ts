// A suite that cannot fail proves nothing. Each is run here on implementations with a known flaw.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, PROJECT_ROOT } from "@souk/testing";
import { beforeAll, expect, test } from "vitest";
import { installWithNpm, packAll } from "./support/tarballs.ts";
import { manifestIn, newcomer } from "./support/workspace.ts";

let results: { ancestorTitles: string[]; title: string; status: string }[];
const titles = (implementation: string, wanted: string) =>
  results
    .filter(
      ({ ancestorTitles, status }) => ancestorTitles[0] === implementation && status === wanted,
    )
    .map(({ title }) => title);

// They run as a user runs them: from installed packages, with a vitest that has no configuration.
beforeAll(async () => {
  const tarballs = ["bytes", "medium", "transport", "versionedfile", "repository"].map(
    await packAll(),
  );
  const vitest = `vitest@${manifestIn(PROJECT_ROOT).devDependencies.vitest}`;
  const cwd = await installWithNpm([...tarballs, vitest]);
  cpSync(join(import.meta.dirname, "consumer/flawed.js"), join(cwd, "flawed.test.js"));
  const args = ["run", "--reporter=json", "--outputFile=report.json", "--testTimeout=60000"];
  await attempt(join(cwd, "node_modules/.bin/vitest"), args, { cwd, env: newcomer() });
  results = JSON.parse(readFileSync(join(cwd, "report.json"), "utf8")).testResults[0]
    .assertionResults;
});

test.each(["medium", "transport", "store", "repository", "branch"])(
  "a sound %s passes",
  (suite) => {
    expect(titles(`${suite}: sound`, "failed")).toEqual([]);
    expect(titles(`${suite}: sound`, "passed").length).toBeGreaterThan(5);
  },
);

test.each([
  ["medium: is not 8-bit clean", /any bytes/],
  ["medium: has no back pressure", /holds back/],
  ["transport: renames over a full folder", /rename/],
  ["transport: sorts the ranges of a read", /order/],
  ["store: ignores the order", /topological|parents/],
  ["store: is silent about absent keys", /absent/],
  ["repository: forgets merged parents", /parents/],
  ["repository: drops signatures", /signature/],
  ["branch: has locks that do not exclude", /lock/],
])("%s, and is caught", (implementation, title) => {
  expect(titles(implementation, "failed")).toContainEqual(expect.stringMatching(title));
});
