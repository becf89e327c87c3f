// A suite that cannot fail proves nothing. Each is run here on implementations with a known flaw.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, PROJECT_ROOT, scratch } from "@souk/testing";
import { beforeAll, expect, test } from "vitest";

let results: { ancestorTitles: string[]; title: string; status: string }[];
const titles = (implementation: string, wanted: string) =>
  results
    .filter(
      ({ ancestorTitles, status }) => ancestorTitles[0] === implementation && status === wanted,
    )
    .map(({ title }) => title);

beforeAll(async () => {
  const report = join(scratch(), "report.json");
  const vitest = join(PROJECT_ROOT, "node_modules/.bin/vitest");
  const args = ["run", "--reporter=json", `--outputFile=${report}`];
  await attempt(vitest, args, { cwd: join(import.meta.dirname, "broken") });
  results = JSON.parse(readFileSync(report, "utf8")).testResults[0].assertionResults;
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
