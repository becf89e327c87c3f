import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createControlDir, NAMED_FORMATS } from "@souk/repository";
import { scratch } from "@souk/testing";
import { localTransport } from "@souk/transport";
import { DerivedCache } from "@souk/versionedfile";
import { beforeAll, expect, it } from "vitest";
import { AccessRules } from "../src/index.ts";
import { BRANCH_7, META, makeBranch, serveHere, TWO_A, wholeStream } from "./support/in-process.ts";

const access = AccessRules.parse(`
[/]
* = read
ann = write
[/open]
bob = write
[/open/nest/secret]
* = none
[/secret]
* = none
ann = write
[/secret/bob]
bob = write
[/pool/bob]
bob = write
`);
const root = scratch();
const cache = new DerivedCache();
const as = async (user?: string) => (await serveHere(root, { access, cache }, user)).wire;
const initialize = (path: string, stackOn = "", shared = "") => [
  META,
  path,
  "True",
  "True",
  "",
  stackOn,
  "",
  TWO_A,
  "",
  shared,
];

beforeAll(async () => {
  for (const name of ["secret", "pool"]) {
    await localTransport(root).mkdir(name);
    const controlDir = await createControlDir(localTransport(join(root, name)));
    await controlDir.createRepository(NAMED_FORMATS["2a"].repository, { shared: true });
  }
  const branches = ["public", "secret/branch", "secret/bob", "pool/bob", "open/nest/secret"];
  for (const [seed, path] of branches.entries())
    await makeBranch(localTransport(join(root, path)), 3, seed + 10);
  symlinkSync("../secret", join(root, "open/link"));
  writeFileSync(join(root, "open/file"), "text");
});

it("applies to file verbs and high-level verbs alike, cached replies too", async () => {
  const [ann, bob] = [await as("ann"), await as("bob")];
  const reads = (path: string): Parameters<typeof ann.ask>[] => [
    ["get", [`${path}/.bzr/repository/pack-names`]],
    ["has", [`${path}/.bzr`]],
    ["list_dir", [path]],
    ["BzrDir.open_2.1", [path]],
    ["Repository.get_stream_1.19", [path, TWO_A], "everything"],
    ["Repository.gather_stats", [path, "", "no"]],
  ];
  for (const request of reads("secret")) expect((await ann.ask(...request)).failed).toBe(false);
  for (const request of reads("public")) expect((await bob.ask(...request)).failed).toBe(false);
  for (const request of ["secret", "/open/../secret", "open/link"].flatMap(reads)) {
    expect((await bob.ask(...request)).args[0], String(request)).toBe("PermissionDenied");
  }
});

it("lets a reader change nothing", async () => {
  const wire = await as();
  const answers = [
    await wire.ask("put", ["public/.bzr/branch/last-revision", ""], "0 null:\n"),
    await wire.ask("rename", ["open/file", "open/moved"]),
    await wire.ask("Branch.lock_write", ["public"]),
    await wire.ask("BzrDir.destroy_branch", ["public"]),
    await wire.ask("BzrDirFormat.initialize_ex_1.16", initialize("new")),
    await wire.ask("Repository.set_make_working_trees", ["public", "False"]),
  ];
  for (const { args } of answers)
    expect(String(args)).toMatch(/an anonymous user may not write here/);
});

it("hides what may not be read from listings, and lets no move uncover it", async () => {
  const bob = await as("bob");
  expect((await bob.ask("list_dir", [""])).args.sort()).toEqual([
    "names",
    "open",
    "pool",
    "public",
  ]);
  expect((await bob.ask("iter_files_recursive", ["open/nest"])).args).toEqual(["names"]);
  expect((await bob.ask("rename", ["open/nest", "open/bare"])).args[0]).toBe("PermissionDenied");
  expect((await bob.ask("rename", ["open/file", "public/file"])).args[0]).toBe("PermissionDenied");
  expect((await bob.ask("rename", ["open/file", "open/moved"])).args).toEqual(["ok"]);
});

it("holds for a shared repository above a branch", async () => {
  const bob = await as("bob");
  expect((await bob.ask("Branch.last_revision_info", ["secret/bob"])).failed).toBe(false);
  expect((await bob.ask("Branch.revision_history", ["secret/bob"])).args[1]).toBe(
    "NoRepositoryPresent",
  );
  expect((await bob.ask("Branch.revision_history", ["pool/bob"])).failed).toBe(false);
  await makeBranch(localTransport(join(root, "other")), 3, 2);
  const pushed = await bob.ask(
    "Repository.insert_stream_1.19",
    ["pool", ""],
    await wholeStream(bob, "other"),
  );
  expect(pushed.args[0]).toBe("PermissionDenied");
});

it("gives nothing away through stacking or a reference", async () => {
  const [ann, bob] = [await as("ann"), await as("bob")];
  const [, , tip] = (await ann.ask("Branch.last_revision_info", ["secret/branch"])).args;
  await bob.ask("BzrDirFormat.initialize_ex_1.16", initialize("open/stacked", "/secret/branch"));
  await bob.ask("BzrDir.create_branch", ["open/stacked", BRANCH_7]);
  await bob.ask(
    "put",
    ["open/stacked/.bzr/branch/branch.conf", ""],
    "stacked_on_location = /secret/branch\n",
  );
  expect((await bob.ask("Repository.has_revision", ["open/stacked", tip])).args).toEqual(["no"]);
  await bob.ask(
    "put",
    ["open/stacked/.bzr/branch/format", ""],
    "Bazaar-NG Branch Reference Format 1\n",
  );
  await bob.ask("put", ["open/stacked/.bzr/branch/location", ""], "../../secret/branch");
  expect((await bob.ask("BzrDir.open_branchV3", ["open/stacked"])).args).toEqual([
    "ref",
    "../../secret/branch",
  ]);
  expect((await bob.ask("Branch.last_revision_info", ["open/stacked"])).args[1]).toBe(
    "NotBranchError",
  );
});
