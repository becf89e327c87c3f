import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_ROOT, run, scratch } from "@souk/testing";
import { manifestIn, newcomer } from "./workspace.ts";

/** Packs every package as for a release. Gives the function from a package to its tarball. */
export async function packAll() {
  const folder = scratch();
  const pnpm = join(PROJECT_ROOT, "node_modules/.bin/pnpm");
  const args = ["--filter", "./packages/*", "pack", "--pack-destination", folder];
  await run(pnpm, args, { cwd: PROJECT_ROOT });
  return (name: string) =>
    join(folder, `souk-${name}-${manifestIn(PROJECT_ROOT, "packages", name).version}.tgz`);
}

/** A new folder in which npm has installed these tarballs and packages. */
export async function installWithNpm(specifiers: string[]): Promise<string> {
  const cwd = scratch();
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  await run("npm", ["install", "--engine-strict", ...specifiers], { cwd, env: newcomer() });
  return cwd;
}
