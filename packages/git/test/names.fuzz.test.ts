import { hasCode } from "@souk/bytes";
import { lacks, run, scratch } from "@souk/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { identityOf, parseAuthors } from "../src/mapping/identities.ts";
import { originalName, refName, withoutNesting } from "../src/mapping/ref-names.ts";
import { expectContentFsck, git } from "./support.ts";

const numRuns = Number(process.env.SOUK_FUZZ_RUNS ?? 500);
const madeOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((all) => all.join(""));
const names = madeOf(..."./@{~^:?*[\\ \0\n\x7f%-aé", ".lock", "HEAD", "2F", "40", "FF");
const people = madeOf(..."<>() \n\0=#@é", "Ann", "a@example.com", " = B <b@example.com>");

test("ref names can be reversed", () => {
  fc.assert(
    fc.property(names, (name) => originalName(refName(name)) === name),
    { numRuns },
  );
  for (const name of ["v1.0", "debian/1.0-1", "100%", "é@x"]) expect(refName(name)).toBe(name);
});

test.skipIf(lacks("git"))("git accepts any tag and any committer, once mapped", async () => {
  const legal = new Set(fc.sample(names, 400).map(refName));
  const committers = fc.sample(people, legal.size);
  const commands = [...legal].map(
    (name, at) =>
      `commit refs/tags/${withoutNesting(name, legal)}\ncommitter ${identityOf(committers[at], new Map()).text} 1 +0000\ndata 0\n`,
  );
  const folder = scratch();
  await git(folder, "init", "--quiet", "--bare");
  await run("git", ["-C", folder, "fast-import"], { input: commands.join("") });
  expect((await git(folder, "tag")).split("\n")).toHaveLength(legal.size);
  await expectContentFsck(folder);
});

test("an authors file gives usable identities, or names its bad line", () => {
  fc.assert(
    fc.property(people, (text) => {
      try {
        const authors = parseAuthors(text);
        return [...authors].every(([old, mapped]) => identityOf(old, authors).text === mapped);
      } catch (error) {
        return hasCode(error, "Malformed") && /^line \d+ of/.test(error.message);
      }
    }),
    { numRuns },
  );
  const authors = parseAuthors("a@example.com = A <a@example.org>");
  expect(identityOf("Old Name <a@example.com>", authors)).toEqual({
    text: "A <a@example.org>",
    isMended: false,
  });
  expect(identityOf("b@example.com (Bo)", authors)).toEqual({
    text: "Bo <b@example.com>",
    isMended: true,
  });
});
