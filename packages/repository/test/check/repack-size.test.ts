import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { brzComplaints, copyOfHistory, lacks } from "@souk/testing";
import { expect, test } from "vitest";
import { repositoryAt } from "./tampering.ts";

test.skipIf(lacks("brz"))("a 2a repository packs to at most 5% more than with brz", async () => {
  const root = await copyOfHistory(300);
  const folder = join(root, ".bzr/repository/packs");
  const packs = () =>
    readdirSync(folder).map((name) => ({ name, size: statSync(join(folder, name)).size }));
  const [theirs] = packs();
  await (await repositoryAt(join(root, "trunk"))).pack();
  const [ours, ...others] = packs();
  expect([ours.name === theirs.name, others]).toEqual([false, []]);
  expect(ours.size).toBeLessThan(theirs.size * 1.05);
  expect(await brzComplaints(root)).toEqual([]);
});
