import { expect } from "vitest";
import { LockDirectory } from "../locks/lock-directory.ts";
import { all, type Case, contentOf, failsWith, needing } from "./cases.ts";

export const ARRANGING: readonly Case[] = needing({ writable: true }, [
  {
    name: "mkdir makes a folder once, and rmdir removes only an empty one",
    needs: { folders: true },
    async run({ t, given }) {
      await given({ "full/a": "a" });
      await t.mkdir("d");
      if (t.capabilities.listable) expect(await t.list("d")).toEqual([]);
      await failsWith(t.mkdir("d"), "FileExists");
      await failsWith(t.mkdir("full/a"), "FileExists");
      await t.rmdir("d");
      await failsWith(t.rmdir("d"), "NoSuchFile");
      await failsWith(t.rmdir("full"), "DirectoryNotEmpty");
      await expect(t.rmdir("full/a")).rejects.toThrow();
      await expect(t.delete("full")).rejects.toThrow();
      expect([await t.has("d"), await contentOf(t, "full/a")]).toEqual([false, "a"]);
    },
  },
  {
    name: "delete removes a file, once",
    async run({ t, given }) {
      await given({ a: "a" });
      await t.delete("a");
      expect(await t.has("a")).toBe(false);
      await failsWith(t.delete("a"), "NoSuchFile");
    },
  },
  {
    name: "rename moves files and folders",
    async run({ t, given }) {
      await given({ a: "a", "d/info": "i" });
      await t.rename("d", "e%20f");
      await t.rename("a", "e%20f/b");
      expect([await contentOf(t, "e%20f/info"), await contentOf(t, "e%20f/b")]).toEqual(["i", "a"]);
      expect([await t.has("a"), await t.has("d/info")]).toEqual([false, false]);
      await failsWith(t.rename("a", "c"), "NoSuchFile");
    },
  },
  {
    name: "neither rename nor move lands on a folder that holds something",
    async run({ t, given }) {
      await given({ "mine/info": "mine", "held/info": "theirs" });
      await failsWith(t.rename("mine", "held"), "DirectoryNotEmpty", "FileExists");
      await failsWith(t.move("mine", "held"), "DirectoryNotEmpty", "FileExists");
      expect([await contentOf(t, "held/info"), await contentOf(t, "mine/info")]).toEqual([
        "theirs",
        "mine",
      ]);
    },
  },
  {
    name: "move and copy replace a file, but not with a missing one",
    async run({ t, given }) {
      await given({ a: "a", b: "b", c: "c" });
      await t.move("a", "b");
      await t.copy("b", "c");
      await failsWith(t.move("a", "b"), "NoSuchFile");
      await failsWith(t.copy("a", "c"), "NoSuchFile");
      expect([await t.has("a"), await contentOf(t, "b"), await contentOf(t, "c")]).toEqual([
        false,
        "a",
        "a",
      ]);
    },
  },
  {
    name: "trees are copied and deleted whole",
    needs: { listable: true },
    async run({ t, given }) {
      await given({ "d/a": "a", "d/.e/f/b%25": "b", dd: "beside" });
      await t.copyTree("d", "copy");
      await failsWith(t.copyTree("d", "d/inner"), "InvalidArgument");
      await t.deleteTree("d");
      await failsWith(t.deleteTree("d"), "NoSuchFile");
      expect((await all(t.walk(""))).sort()).toEqual(["copy/.e/f/b%25", "copy/a", "dd"]);
      expect([await t.has("d"), await contentOf(t, "copy/.e/f/b%25")]).toEqual([false, "b"]);
    },
  },
  {
    name: "of many who want a lock at once, exactly one gets it",
    async run({ t }) {
      const locks = Array.from({ length: 5 }, () => new LockDirectory(t));
      for (let round = 0; round < 2; round++) {
        const outcomes = await Promise.all(
          locks.map((lock) =>
            lock.acquire().then(
              () => "held",
              (error) => error.code,
            ),
          ),
        );
        expect(outcomes.toSorted()).toEqual([...Array(4).fill("LockContention"), "held"]);
        await locks[outcomes.indexOf("held")]?.release();
      }
      if (t.capabilities.listable) expect(await all(t.walk(""))).toEqual([]);
    },
  },
]);
