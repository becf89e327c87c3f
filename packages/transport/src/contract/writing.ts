import { bytesOf, equalBytes } from "@souk/bytes";
import { expect } from "vitest";
import { all, type Case, contentOf, failsWith, needing, noise, streamOf } from "./cases.ts";

const X = bytesOf("x");

export const WRITING: readonly Case[] = needing({ writable: true }, [
  {
    name: "put creates and replaces, and leaves nothing else behind",
    async run({ t }) {
      await t.put("a", bytesOf("a long first text"));
      await t.put("a", streamOf("sec", "", "ond"), { sync: true });
      await t.put("empty", []);
      await t.sync("a");
      await t.sync("");
      expect([await contentOf(t, "a"), await contentOf(t, "empty")]).toEqual(["second", ""]);
      if (t.capabilities.listable) expect((await t.list("")).sort()).toEqual(["a", "empty"]);
    },
  },
  {
    name: "a put that fails leaves the old file",
    async run({ t, given }) {
      await given({ a: "old" });
      await expect(t.put("a", streamOf("new", new Error("cut off")))).rejects.toThrow("cut off");
      expect(await contentOf(t, "a")).toBe("old");
      if (t.capabilities.listable) expect(await t.list("")).toEqual(["a"]);
    },
  },
  {
    name: "what was written does not follow the caller's arrays",
    async run({ t }) {
      const bytes = bytesOf("abc");
      await t.put("a", bytes);
      bytes.fill(0);
      (await t.get("a")).fill(0);
      expect(await contentOf(t, "a")).toBe("abc");
    },
  },
  {
    name: "the version of a file, where it has one, changes with it",
    async run({ t }) {
      await t.put("a", bytesOf("one"));
      const { version } = await t.stat("a");
      expect((await t.stat("a")).version).toBe(version);
      await t.put("a", bytesOf("two"));
      expect((await t.stat("a")).version === version).toBe(version === undefined);
    },
  },
  {
    name: "putNonAtomic overwrites, and can make the parent",
    async run({ t }) {
      await t.putNonAtomic("d/a", bytesOf("longer"), { createParent: true });
      await t.putNonAtomic("d/a", streamOf("short"), { createParent: true });
      await t.putNonAtomic("e/b", streamOf("1", "2"), { createParent: true });
      expect([await contentOf(t, "d/a"), await contentOf(t, "e/b")]).toEqual(["short", "12"]);
    },
  },
  {
    name: "writing needs the folder",
    needs: { folders: true },
    async run({ t, given }) {
      await given({ a: "a" });
      await failsWith(t.put("no/a", X), "NoSuchFile");
      await failsWith(t.putNonAtomic("no/a", X), "NoSuchFile");
      await failsWith(t.putNonAtomic("no/no/a", X, { createParent: true }), "NoSuchFile");
      await failsWith(t.append("no/a", X), "NoSuchFile");
      await failsWith(t.mkdir("no/d"), "NoSuchFile");
      await failsWith(t.rename("a", "no/a"), "NoSuchFile");
      await failsWith(
        t.openWriter("no/a").then(async (writer) => {
          await writer.write([X]);
          await writer.close();
        }),
        "NoSuchFile",
      );
    },
  },
  {
    name: "append creates, adds and returns the old length",
    async run({ t }) {
      expect(await t.append("a", bytesOf("one"))).toBe(0);
      expect(await t.append("a", streamOf("t", "wo"), { sync: true })).toBe(3);
      expect(await t.append("a", [])).toBe(6);
      expect(await contentOf(t, "a")).toBe("onetwo");
    },
  },
  {
    name: "a writer takes many chunks, while other calls go on",
    async run({ t, given }) {
      await given({ a: "to be overwritten", other: "o" });
      const bytes = noise(2_400_000);
      const writer = await t.openWriter("a", { sync: true });
      for (let at = 0; at < bytes.length; at += 600_000) {
        await writer.write([bytes.subarray(at, at + 7), bytes.subarray(at + 7, at + 600_000)]);
        expect(await contentOf(t, "other")).toBe("o");
      }
      await writer.close();
      expect(equalBytes(await t.get("a"), bytes)).toBe(true);
      await expect(writer.write([X])).rejects.toThrow();
      await (await t.openWriter("empty")).close();
      expect(await contentOf(t, "empty")).toBe("");
    },
  },
  {
    name: "an aborted writer leaves no file",
    async run({ t }) {
      const writer = await t.openWriter("a");
      await writer.write([X]);
      await writer.abort();
      await (await t.openWriter("b")).abort();
      expect([await t.has("a"), await t.has("b")]).toEqual([false, false]);
    },
  },
  {
    name: "a file can be read while it is written",
    needs: { readWhileWriting: true },
    async run({ t }) {
      const writer = await t.openWriter("a");
      await writer.write([bytesOf("so far")]);
      expect(await contentOf(t, "a")).toBe("so far");
      await writer.close();
    },
  },
  {
    name: "modes are set as asked, whatever the umask",
    needs: { modes: true },
    async run({ t }) {
      await t.put("a", X, { mode: 0o666 });
      await t.putNonAtomic("d/b", X, { mode: 0o604, createParent: true, parentMode: 0o777 });
      await t.append("c", X, { mode: 0o664 });
      await (await t.openWriter("w", { mode: 0o646 })).close();
      await t.mkdir("e", { mode: 0o750 });
      const stats = await Promise.all(["a", "d/b", "d", "c", "w", "e"].map((path) => t.stat(path)));
      expect(stats.map(({ mode }) => mode)).toEqual([0o666, 0o604, 0o777, 0o664, 0o646, 0o750]);
    },
  },
  {
    name: "links are made and read, and trees do not follow them",
    needs: { links: true },
    async run({ t, given }) {
      await given({ "kept/a%20b": "text", "d/x": "" });
      await t.symlink("../kept", "d/link");
      await t.hardlink("kept/a%20b", "d/hard");
      await failsWith(t.symlink("x", "d/link"), "FileExists");
      expect([await contentOf(t, "d/link/a%20b"), await contentOf(t, "d/hard")]).toEqual([
        "text",
        "text",
      ]);
      await t.copyTree("d", "e");
      expect([(await t.stat("e/link")).kind, await t.readLink("e/link")]).toEqual([
        "symlink",
        "../kept",
      ]);
      await t.deleteTree("d");
      expect((await all(t.walk(""))).sort()).toEqual(["e/hard", "e/link", "e/x", "kept/a%20b"]);
    },
  },
]);

export const REFUSING: readonly Case[] = needing({ writable: false }, [
  {
    name: "every write fails with ReadOnly",
    async run({ t, given }) {
      await given({ "d/a": "kept" });
      const inner = t.clone("d");
      const writes = [
        ...(["put", "putNonAtomic", "append"] as const).map((name) => inner[name]("a", X)),
        ...(["openWriter", "mkdir", "delete", "deleteTree", "rmdir"] as const).map((name) =>
          inner[name]("a"),
        ),
        ...(["rename", "move", "copy", "copyTree", "symlink", "hardlink"] as const).map((name) =>
          inner[name]("a", "b"),
        ),
      ];
      await Promise.all(writes.map((write) => failsWith(write, "ReadOnly")));
      expect([await contentOf(inner, "a"), await inner.has("b")]).toEqual(["kept", false]);
    },
  },
]);
