import { readdirSync } from "node:fs";
import { join } from "node:path";
import { listenTcp } from "@souk/medium";
import { push, sprout } from "@souk/repository";
import { copyOfCase, fingerprints, lacks, scratch } from "@souk/testing";
import { expect, onTestFinished, test } from "vitest";
import { soukOver, watched } from "./support/servers.ts";

// The command's tests do the same against brz serve.
test.skipIf(lacks("brz"))("every sound case is copied from Souk and back, by verbs", async () => {
  const root = await copyOfCase("sound");
  const cases = readdirSync(root).map((name) => (name === "stacked" ? "stacked/top" : name));
  const { url, close } = await listenTcp(soukOver(root), { port: 0 });
  onTestFinished(() => close());
  const { connections, fileCalls } = watched();
  for (const [at, name] of cases.entries()) {
    const source = await connections.openBranch(url + name);
    const copy = await sprout(source, join(scratch(), "copy"), connections);
    await push(copy.branch, `${url}pushed-${at}`, connections);
  }
  const all = [...cases, ...cases.map((_, at) => `pushed-${at}`)];
  const prints = await fingerprints(...all.map((name) => join(root, name)));
  expect(prints.slice(cases.length)).toEqual(prints.slice(0, cases.length));
  // No verb says whether a branch of format 5 is bound.
  expect(fileCalls().filter(({ args }) => !args[0].startsWith("/knit/.bzr/branch"))).toEqual([]);
});
