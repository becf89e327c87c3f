import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, copyOfCase, lacks, run, SOUK_BIN, scratch, serve, souk } from "@souk/testing";
import { describe, expect, test } from "vitest";

const git = async (folder, ...args) => (await run("git", ["-C", folder, ...args])).trim();

describe.skipIf(lacks("brz", "git"))("souk to-git", () => {
  test("converts, reports, and gives the same commits from a server and as a stream", async () => {
    const [source, cwd] = [await copyOfCase("sound/2a"), scratch()];
    writeFileSync(join(cwd, "authors"), "bare@example.com = Bo <bo@example.com>\n");
    const convert = (from, to, env = {}) =>
      attempt(SOUK_BIN, ["to-git", "--authors", "authors", from, to], { cwd, env });
    const first = await convert(source, "local.git", { GIT_OBJECT_DIRECTORY: scratch() });
    expect(first.stdout).toBe(
      "Converted 9 revisions, with 1 branch and 3 tags. Verified 9 trees.\n",
    );
    for (const part of [
      '"1.0~rc1" -> refs/tags/1.0%7Erc1',
      '"dangling" -> "absent-1"',
      "ghost@example.com-1",
      '"hollow"',
      "Zoë Without Address <>",
    ]) {
      expect(first.stderr).toContain(part);
    }
    expect(await git(join(cwd, "local.git"), "log", "--format=%cn")).toContain("Bo\n");
    expect((await convert(source, "local.git")).stdout).toContain(
      "Converted 0 revisions (9 earlier)",
    );

    const { url } = await serve("brz", source, []);
    expect(await convert(url, "remote.git")).toMatchObject({ status: 0, stdout: first.stdout });
    await git(cwd, "init", "--quiet", "--bare", "piped.git");
    await run("git", ["-C", join(cwd, "piped.git"), "fast-import"], {
      input: (await convert(source, "-")).bytes,
    });
    const refs = await Promise.all(
      ["local", "remote", "piped"].map((name) => git(join(cwd, `${name}.git`), "show-ref")),
    );
    expect(refs.slice(1)).toEqual([refs[0], refs[0]]);
    expect(await convert(source, "piped.git")).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("is left alone"),
    });
  });

  test("converts all the branches of a shared repository, here and on a server", async () => {
    const [source, cwd] = [await copyOfCase("sound/2a"), scratch()];
    await souk(["init-shared-repo", "shared"], { cwd });
    await souk(["branch", source, "shared/trunk"], { cwd });
    await souk(["push", "-d", source, "-r", "2", "--create-prefix", "shared/old/é 1"], { cwd });
    const { url } = await serve("souk", cwd, []);
    for (const from of ["shared", `${url}shared`]) {
      const folder = scratch();
      expect(await souk(["to-git", from, folder], { cwd })).toContain(
        "9 revisions, with 2 branches and 3 tags",
      );
      expect(await git(folder, "branch")).toBe("old/é%201\n* trunk");
      expect(await git(folder, "rev-list", "--count", "old/é%201")).toBe("2");
    }
    expect((await attempt(SOUK_BIN, ["to-git", "absent", "x"], { cwd })).stderr).toMatch(
      /not a branch/i,
    );
  });
});
