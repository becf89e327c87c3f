import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { copyOfCase, lacks, run, scratch } from "@souk/testing";
import { beforeAll, describe, expect, it } from "vitest";
import { brzAll, lines, soukHere, words } from "./support/side-by-side.ts";

/** Every member of each folder and archive in the current folder: name, kind, mode, time and content. */
const DESCRIBE = `
import hashlib, os, tarfile, zipfile
def digest(data): return hashlib.sha1(data).hexdigest()
for name in sorted(os.listdir()):
    if os.path.isdir(name):
        for path in sorted(os.path.join(top, each) for top, folders, files in os.walk(name) for each in folders + files):
            if os.path.islink(path): print(path, "->", os.readlink(path))
            elif os.path.isdir(path): print(path + "/")
            else: print(path, os.stat(path).st_mode, int(os.stat(path).st_mtime), digest(open(path, "rb").read()))
    elif name.endswith("zip"):
        for m in zipfile.ZipFile(name).infolist(): print(name, m.filename, digest(zipfile.ZipFile(name).read(m)))
    else:
        tar = tarfile.open(name)
        for m in tar: print(name, m.name, m.type, m.mode, int(m.mtime), m.linkname, m.isfile() and digest(tar.extractfile(m).read()))`;

describe.skipIf(lacks("brz"))("export", () => {
  let branch: string;

  beforeAll(async () => {
    branch = await copyOfCase("sound/2a");
  });

  it("writes the folders and archives that brz writes", async () => {
    const commands = lines(`
      export -r -1 files ${branch}
      export -r 6 --per-file-timestamps old ${branch}
      export -r -1 part ${branch}/c
      export -r 6 a.tar ${branch}
      export -r -1 --root top b.tar.gz ${branch}
      export -r -1 --format tgz -d ${branch} plain-name
      export -r 6 c.zip ${branch}`).map(words);
    const [theirs, ours] = [scratch(), scratch()];
    expect((await brzAll(commands, theirs)).map(({ status }) => status)).toEqual(
      commands.map(() => 0),
    );
    for (const args of commands)
      expect(await soukHere(args, ours)).toEqual({ status: 0, stdout: "", stderr: "" });
    const [expected, actual] = await Promise.all(
      [theirs, ours].map((cwd) => run("/usr/bin/python3", ["-c", DESCRIBE], { cwd })),
    );
    expect(actual).toBe(expected);
    expect(actual).toContain("old/shape -> c/deep.txt");
    const piped = await soukHere(["export", "-r6", "--format=tar", "--root=a", "-", branch]);
    expect(piped.stdout).toBe(readFileSync(join(ours, "a.tar"), "latin1"));
  });

  it("leaves a folder that holds something alone, and an older archive whole where it fails", async () => {
    const here = scratch();
    mkdirSync(join(here, "full"));
    for (const name of ["full/mine", "old.tar"]) writeFileSync(join(here, name), "mine");
    expect((await soukHere(["export", "full", branch], here)).status).toBe(3);
    const damaged = await copyOfCase("sound/knit");
    const knits = join(damaged, ".bzr/repository/knits");
    for (const name of readdirSync(knits, { recursive: true }))
      if (name.endsWith(".knit")) writeFileSync(join(knits, name), "");
    expect((await soukHere(["export", "old.tar", damaged], here)).status).toBe(3);
    expect([
      readdirSync(here),
      readdirSync(join(here, "full")),
      readFileSync(join(here, "old.tar"), "utf8"),
    ]).toEqual([["full", "old.tar"], ["mine"], "mine"]);
  });
});
