import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lacks, PROJECT_ROOT, run, scratch } from "@souk/testing";
import { expect, test } from "vitest";
import { expectToServeBrz, serveArguments } from "./support/serving.ts";
import { manifestIn, newcomer, scratchClone } from "./support/workspace.ts";

/** A PATH on which a global pnpm, if there is one, does not work. */
function pathWithoutPnpm(): string {
  const folder = join(scratch(), "bin");
  mkdirSync(folder);
  writeFileSync(join(folder, "pnpm"), "#!/bin/sh\necho no pnpm >&2\nexit 127\n", { mode: 0o755 });
  return `${folder}:${newcomer().PATH}`;
}

test.skipIf(lacks("brz"))(
  "npm installs a working souk from git",
  { timeout: 600_000 },
  async () => {
    const [clone, prefix] = [await scratchClone(), scratch()];
    const args = ["install", "-g", "--install-links", "--prefix", prefix, `git+file://${clone}`];
    const env = newcomer({ PATH: pathWithoutPnpm() });
    await run("npm", args, { cwd: scratch(), env, timeout: 500_000 });
    expect(readdirSync(join(prefix, "bin"))).toEqual(["souk"]);
    expect(readdirSync(join(prefix, "lib/node_modules"))).toEqual(["souk"]);

    const souk = join(prefix, "bin/souk");
    expect(await run(souk, ["--version"])).toContain(
      manifestIn(PROJECT_ROOT, "packages/cli").version,
    );
    await expectToServeBrz(souk, serveArguments);
  },
);
