import { byteStringOf, collectBytes, equalBytes } from "@souk/bytes";
import { expect } from "vitest";
import type { Transport } from "../transport.ts";
import { escapeText } from "../urls/escaping.ts";
import { all, type Case, contentOf, failsWith, noise } from "./cases.ts";

async function readv(t: Transport, path: string, ...pairs: [number, number][]): Promise<string[]> {
  const batches = await all(
    t.readv(
      path,
      pairs.map(([offset, length]) => ({ offset, length })),
    ),
  );
  return batches.flat().map((bytes) => byteStringOf(bytes));
}

function naming(names: readonly string[]): Case["run"] {
  return async ({ t, given }) => {
    await given(Object.fromEntries(names.map((name) => [name, name])));
    for (const name of names) expect(await contentOf(t, name)).toBe(name);
    if (t.capabilities.listable) expect((await t.list("")).sort()).toEqual(names.toSorted());
  };
}

export const READING: readonly Case[] = [
  {
    name: "has and get find files, empty ones too",
    async run({ t, given }) {
      await given({ a: "one\r\n\xff\0", "d/empty": "" });
      expect([await t.has("a"), await t.has("d/empty")]).toEqual([true, true]);
      expect([await t.has("b"), await t.has("x/y"), await t.has("a/y")]).toEqual([
        false,
        false,
        false,
      ]);
      expect([await contentOf(t, "a"), await contentOf(t, "d/empty")]).toEqual([
        "one\r\n\xff\0",
        "",
      ]);
    },
  },
  {
    name: "every way to read a missing file fails with NoSuchFile",
    async run({ t }) {
      for (const path of ["missing", "no/folder"]) {
        await failsWith(t.get(path), "NoSuchFile");
        await failsWith(t.stat(path), "NoSuchFile");
        await failsWith(all(t.getStream(path)), "NoSuchFile");
        await failsWith(readv(t, path, [0, 1]), "NoSuchFile");
      }
    },
  },
  {
    name: "get keeps to its limit",
    async run({ t, given }) {
      await given({ a: "12345" });
      await failsWith(t.get("a", { limit: 4 }), "LimitExceeded");
      expect(await t.get("a", { limit: 5 })).toHaveLength(5);
    },
  },
  {
    name: "a large file streams whole, and a stream may be left or wait for other calls",
    async run({ t, given }) {
      const bytes = noise(1_300_000);
      await given({ big: bytes, small: "s" });
      expect(equalBytes(await collectBytes(t.getStream("big")), bytes)).toBe(true);
      for await (const _ of t.getStream("big")) {
        expect(await contentOf(t, "small")).toBe("s");
        break;
      }
      expect(equalBytes(await t.get("big"), bytes)).toBe(true);
    },
  },
  {
    name: "an aborted signal stops a read",
    async run({ t, given }) {
      await given({ a: "x" });
      const signal = AbortSignal.abort(new Error("enough"));
      await expect(t.get("a", { signal })).rejects.toThrow("enough");
      await expect(all(t.getStream("a", { signal }))).rejects.toThrow("enough");
      await expect(all(t.readv("a", [{ offset: 0, length: 1 }], { signal }))).rejects.toThrow(
        "enough",
      );
    },
  },
  {
    name: "readv keeps the order asked, with ranges that overlap, repeat or are empty",
    async run({ t, given }) {
      await given({ a: "0123456789" });
      const found = await readv(t, "a", [7, 3], [0, 2], [1, 4], [3, 0], [0, 2], [9, 1]);
      expect(found).toEqual(["789", "01", "1234", "", "01", "9"]);
      expect(await readv(t, "a")).toEqual([]);
    },
  },
  {
    name: "readv gathers ranges that lie far apart",
    async run({ t, given }) {
      const bytes = noise(1_300_000);
      await given({ big: bytes });
      const pairs = Array.from({ length: 250 }, (_, n): [number, number] => [
        ((n * 97) % 250) * 5150,
        1 + n,
      ]);
      const wanted = pairs.map(([offset, length]) => byteStringOf(bytes, offset, offset + length));
      expect(await readv(t, "big", ...pairs)).toEqual(wanted);
    },
  },
  {
    name: "readv past the end fails with ShortRead",
    async run({ t, given }) {
      await given({ a: "0123456789", empty: "" });
      const data = { offset: 8, length: 5, actual: 2 };
      await expect(readv(t, "a", [0, 1], [8, 5])).rejects.toMatchObject({
        code: "ShortRead",
        data,
      });
      await failsWith(readv(t, "a", [10, 1]), "ShortRead");
      await failsWith(readv(t, "a", [0, 1], [900_000, 1]), "ShortRead");
      await failsWith(readv(t, "empty", [0, 1]), "ShortRead");
      await failsWith(readv(t, "a", [-1, 1]), "InvalidArgument");
    },
  },
  {
    name: "stat gives the size of a file",
    async run({ t, given }) {
      await given({ a: "12345" });
      expect(await t.stat("a")).toMatchObject({ kind: "file", size: 5 });
    },
  },
  {
    name: "clones move down and up, and stop at the root",
    async run({ t, given }) {
      await given({ top: "t", "a b/c/deep": "d" });
      const deep = t.clone("a%20b/c");
      expect(deep.url).toBe(`${t.url}a%20b/c/`);
      expect([await contentOf(deep, "deep"), await contentOf(deep, "../../top")]).toEqual([
        "d",
        "t",
      ]);
      expect(deep.clone("../..").url).toBe(t.url);
      expect(t.clone("/").clone("..").url).toBe(t.clone("/").url);
      await failsWith(t.clone("/").get("..%2Ftop"), "PermissionDenied");
    },
  },
  {
    name: "names may hold spaces, punctuation and any letters",
    run: naming(
      ["a b", " lead", "100%", "%41", "q?x#y", "a,b=c", "+&;'\"<>", "-l", "*[a]", "é日本"].map(
        escapeText,
      ),
    ),
  },
  {
    name: "names may be any bytes",
    needs: { anyName: true },
    run: naming(["%FF%FE", "caf%E9", "line%0Abreak", "cr%0D"]),
  },
  {
    name: "many calls may be under way at once, and disconnecting is not final",
    async run({ t, given }) {
      const names = Array.from({ length: 12 }, (_, n) => `f${n}`);
      await given(Object.fromEntries(names.map((name) => [name, name])));
      expect(await Promise.all(names.map((name) => contentOf(t, name)))).toEqual(names);
      await t.disconnect();
      await t.disconnect();
      expect(await contentOf(t, "f1")).toBe("f1");
    },
  },
  {
    name: "list, walk and stat see folders and hidden files",
    needs: { listable: true },
    async run({ t, given }) {
      await given({ a: "", ".bzr/b": "", ".bzr/c%20d/.e": "" });
      expect((await t.list("")).sort()).toEqual([".bzr", "a"]);
      expect((await t.list(".bzr")).sort()).toEqual(["b", "c%20d"]);
      expect((await all(t.walk(""))).sort()).toEqual([".bzr/b", ".bzr/c%20d/.e", "a"]);
      expect(await all(t.walk(".bzr/c%20d"))).toEqual([".e"]);
      expect([(await t.stat(".bzr")).kind, await t.has(".bzr")]).toEqual(["directory", true]);
    },
  },
  {
    name: "only a folder can be listed, and only a file read",
    needs: { listable: true, folders: true },
    async run({ t, given }) {
      await given({ "d/a": "x" });
      await failsWith(t.list("missing"), "NoSuchFile");
      await failsWith(t.list("d/a"), "NotADirectory", "NoSuchFile");
      await failsWith(t.get("d"), "ReadError", "NoSuchFile");
    },
  },
  {
    name: "listing is refused",
    needs: { listable: false },
    async run({ t }) {
      await failsWith(t.list(""), "NotSupported");
      await failsWith(all(t.walk("")), "NotSupported");
    },
  },
];
