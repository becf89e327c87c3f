import { readFileSync, writeFileSync } from "node:fs";
import { askBreezy, lacks, scratch } from "@souk/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { IndexBuilder } from "../../src/indices/index-builder.ts";
import { sortKeys } from "../../src/indices/sort-keys.ts";
import { openIndex, parseIndex } from "../../src/indices/stored-index.ts";
import { byKey, sampleEntries, serialize, stored } from "./sample-entries.ts";

const TEXTS = { keyWidth: 2, referenceLists: 2 };
const PLAIN = { keyWidth: 1, referenceLists: 0 };

/** Counts requests and bytes, and says whether it is local. */
function metered(local, meter = { requests: 0, bytes: 0 }) {
  const wrap = (transport) => ({
    capabilities: { local },
    readv: (path, ranges) => {
      meter.requests++;
      for (const { length } of ranges) meter.bytes += length;
      return transport.readv(path, ranges);
    },
  });
  return { wrap, meter };
}

const many = sampleEntries(20_000, TEXTS);

describe.each(["btree", "flat"])("a %s index", (kind) => {
  const manyBytes = serialize(kind, TEXTS, many);

  it("gives back any entries", async () => {
    const part = fc.string({
      unit: fc.constantFrom(..."a0\x01\xa0\xff"),
      minLength: 1,
      maxLength: 4,
    });
    const cases = fc
      .record({ keyWidth: fc.integer({ min: 1, max: 2 }), referenceLists: fc.nat(2) })
      .chain((shape) => {
        const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
        const key = exactly(part, shape.keyWidth).map((parts) => parts.join("\0"));
        const value = fc.string({ unit: fc.constantFrom(..."N 1\t\r\xff") });
        const entry = fc.record({
          key,
          value,
          references: exactly(fc.array(key, { maxLength: 3 }), shape.referenceLists),
        });
        return fc.tuple(fc.constant(shape), fc.uniqueArray(entry, { selector: (e) => e.key }));
      });
    await fc.assert(
      fc.asyncProperty(cases, async ([shape, entries]) => {
        const { index } = await stored(kind, shape, await serialize(kind, shape, entries));
        expect(await index.count()).toBe(entries.length);
        expect(await index.all()).toEqual(entries.toSorted(byKey));
      }),
    );
  });

  it.each([true, false])(
    "finds each present key once, and no other, page by page (local: %s)",
    async (local) => {
      const { index } = await stored(kind, TEXTS, await manyBytes, metered(local));
      for (let first = 0; first < 4; first++) {
        const wanted = many.filter((_, at) => at % 4 === first);
        const keys = wanted.map(({ key }) => key);
        const absent = [
          "!\0!",
          "~\0~",
          `${keys[9]}x`,
          ...sampleEntries(7, TEXTS).flatMap((entry) => entry.references.flat()),
        ];
        const found = await index.lookup([...absent, ...keys, keys[0]]);
        expect(JSON.stringify(found.sort(byKey)) === JSON.stringify(wanted)).toBe(true);
      }
    },
  );

  it("reads a small part for one key, and nothing the second time", async () => {
    const { wrap, meter } = metered(true);
    const { index, file } = await stored(kind, TEXTS, await manyBytes, { wrap, budget: 64 << 20 });
    expect(await index.lookup([many[777].key])).toEqual([many[777]]);
    expect(meter.bytes).toBeGreaterThan(0);
    expect(meter.bytes).toBeLessThan(kind === "btree" ? 13_000 : file.size / 6);
    const before = meter.requests;
    expect(await openIndex(file).lookup([many[777].key])).toEqual([many[777]]);
    expect(meter.requests).toBe(before);
  });

  it("makes fewer requests where they are dear", async () => {
    const requests = async (local) => {
      const { wrap, meter } = metered(local);
      const { index } = await stored(kind, TEXTS, await manyBytes, { wrap, budget: 16 << 20 });
      for (let at = 0; at < 4000; at += 50) await index.lookup([many[at].key]);
      return meter.requests;
    };
    expect(await requests(false)).toBeLessThan((await requests(true)) / 2);
  });

  it("shares a whole index through the cache, and charges for it", async () => {
    const { index, file } = await stored(kind, TEXTS, await manyBytes, { budget: 64 << 20 });
    expect(await openIndex(file).all()).toBe(await index.all());
    expect(file.cache.size / many.length).toBeGreaterThan(350);
  });

  it("names the file that is empty, cut short or of another shape", async () => {
    const bytes = await manyBytes;
    const { file } = await stored(kind, TEXTS, bytes.subarray(0, 50_000));
    const damage = { code: "Malformed", data: { file: "a.tix" } };
    await expect(openIndex({ ...file, size: bytes.length }).all()).rejects.toMatchObject(damage);
    await expect(openIndex(file).all()).rejects.toMatchObject(damage);
    await expect(openIndex({ ...file, size: 0 }).count()).rejects.toMatchObject(damage);
    await expect(parseIndex(kind, bytes, { path: "a.tix", shape: PLAIN })).rejects.toThrow(
      /2 reference lists/,
    );
  });

  it("refuses an entry that is too large", async () => {
    await expect(serialize(kind, PLAIN, sampleEntries(1, PLAIN, 6000))).rejects.toMatchObject({
      code: "LimitExceeded",
    });
  });

  it.skipIf(lacks("brz"))("is read by Breezy, and reads what Breezy writes", async () => {
    const folder = scratch();
    // Long keys make a tree of three rows or more.
    const samples = [
      [PLAIN, 0],
      [PLAIN, 1],
      [TEXTS, 60],
      [TEXTS, 3000],
      [PLAIN, 700, 450],
    ].map(([shape, count, noise]) => ({ shape, entries: sampleEntries(count, shape, noise) }));
    for (const [at, { shape, entries }] of samples.entries()) {
      writeFileSync(
        `${folder}/ours${at}`,
        await serialize(kind, shape, entries, { compact: at % 2 === 1 }),
      );
    }
    const read = await askBreezy(
      `import os
from breezy import transport
from breezy.bzr import btree_index as b, index as i
Reader, Writer = (b.BTreeGraphIndex, b.BTreeBuilder) if given["kind"] == "btree" else (i.GraphIndex, i.GraphIndexBuilder)
key = lambda k: tuple(k.encode("latin1").split(b"\\0"))
text = lambda k: b"\\0".join(k).decode("latin1")
answer = []
for at, sample in enumerate(given["samples"]):
    path = given["folder"] + "/ours%d" % at
    opened = lambda: Reader(transport.get_transport(given["folder"]), "ours%d" % at, os.path.getsize(path))
    opened().validate()
    found = sorted(e[1:] for e in opened().iter_entries([key(e["key"]) for e in sample["entries"]]))
    answer.append([dict(key=text(e[0]), value=e[1].decode(), references=[[text(k) for k in l] for l in (e[2:] or [[]])[0]]) for e in found])
    writer = Writer(sample["shape"]["referenceLists"], sample["shape"]["keyWidth"])
    for e in sample["entries"]:
        writer.add_node(key(e["key"]), e["value"].encode(), [[key(k) for k in l] for l in e["references"]])
    open(given["folder"] + "/theirs%d" % at, "wb").write(writer.finish().read())`,
      { kind, folder, samples },
    );
    for (const [at, { shape, entries }] of samples.entries()) {
      expect(read[at]).toEqual(entries);
      const [ours, theirs] = ["ours", "theirs"].map((name) =>
        readFileSync(`${folder}/${name}${at}`),
      );
      if (kind === "flat") expect(ours.equals(theirs)).toBe(true);
      else expect(ours.length).toBeLessThan(theirs.length * (at % 2 === 1 ? 1.03 : 1.4));
      const { index } = await stored(kind, shape, theirs, { budget: 1 });
      const some = entries.filter((_, n) => n % 3 === 0);
      expect((await index.lookup(some.map(({ key }) => key))).sort(byKey)).toEqual(some);
      expect(await index.all()).toEqual(entries);
    }
    if (kind === "btree")
      expect(readFileSync(`${folder}/ours4`, "latin1")).toMatch(/row_lengths=1,\d+,\d+/);
  });
});

describe("an index builder", () => {
  const entry = (key, value = "v", references = [[], []]) => ({ key, value, references });

  it("is read while it grows, and a key keeps its first entry", async () => {
    const builder = new IndexBuilder(TEXTS);
    builder.add([entry("a\0b"), entry("a\0b", "later")]);
    expect(await builder.lookup(["a\0b", "a\0c", "a\0b"])).toEqual([entry("a\0b")]);
    expect(await builder.count()).toBe(1);
  });

  it.each([
    entry("a"),
    entry("a\0"),
    entry("a\0b c"),
    entry("a\0b\n"),
    entry("a\0\u20ac"),
    entry("a\0b", "x\ny"),
    entry("a\0b", "v", [[]]),
    entry("a\0b", "v", [["c\0\r"], []]),
  ])("refuses %j", (bad) => {
    expect(() => new IndexBuilder(TEXTS).add([bad])).toThrow(/an index cannot hold/);
  });

  it("sorts keys by their bytes", async () => {
    const key = fc
      .tuple(
        fc.constantFrom("", "a-long-prefix"),
        fc.string({ unit: fc.constantFrom(..."\0a\xff"), maxLength: 14 }),
      )
      .map((parts) => parts.join(""));
    await fc.assert(
      fc.asyncProperty(fc.array(key, { maxLength: 400, size: "max" }), async (keys) => {
        expect(await sortKeys([...keys])).toEqual(keys.toSorted());
      }),
    );
  });
});

it("gives the neighbours of the keys that a B+tree has, for no further read", async () => {
  const { wrap, meter } = metered(true);
  const { index } = await stored("btree", TEXTS, await serialize("btree", TEXTS, many), { wrap });
  const sorted = many.toSorted(byKey);
  const { key } = sorted[5000];
  await index.lookup([key]);
  const { requests } = meter;
  const around = await index.around([key]);
  const start = sorted.findIndex((entry) => entry.key === around[0].key);
  expect(around.length).toBeGreaterThan(10);
  expect(around).toContainEqual(sorted[5000]);
  expect(around).toEqual(sorted.slice(start, start + around.length));
  expect(meter.requests).toBe(requests);
  expect(await index.around([`${key}x`])).toEqual([]);
  expect(await index.lookup([key.split("\0")[0]])).toEqual([]);
});
