import { createHash } from "node:crypto";
import { intercept, memoryTransport } from "@souk/transport";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addTexts, MemoryStore, readText, withFallbacks } from "../../src/index.ts";
import { histories, recordsOf } from "../diff/versions.ts";
import {
  contentsOf,
  expectedContents,
  fromWire,
  inFiles,
  inPacks,
  kindOf,
  wireOf,
} from "./stores.ts";

const KINDS = {
  packs: () => inPacks(),
  "packs without deltas": () => inPacks({ deltas: false }),
  "plain files": () => inFiles({ annotated: false }),
  "annotated files": () => inFiles(),
};

/** A long file that does not compress, and small changes to it. */
function chain(length, lineCount = 2000) {
  const lines = Array.from(
    { length: lineCount },
    (_, n) => `${createHash("sha1").update(`${n}`).digest("hex")}\n`,
  );
  return recordsOf(
    Array.from({ length }, (_, n) => [
      `v${n}`,
      n ? [`v${n - 1}`] : [],
      lines.with(0, `${n}\n`).join(""),
    ]),
  );
}

const keysOf = (records) => records.map(({ key }) => key);

async function filled(make, records) {
  const made = make();
  await addTexts(made.store, records);
  return made;
}

describe.each(Object.keys(KINDS))("from %s", (from) => {
  it.each(Object.keys(KINDS))("to %s, over the wire, children first", async (to) => {
    await fc.assert(
      fc.asyncProperty(histories, fc.boolean(), async (versions, deltaClosure) => {
        const records = recordsOf(versions);
        const source = (await filled(KINDS[from], records)).open();
        const target = KINDS[to]();
        const wire = await wireOf(
          source.records(keysOf(records), { order: "groupcompress", deltaClosure }),
        );
        await target.store.insert(fromWire(wire));
        expect(await target.store.missingCompressionParents()).toEqual([]);
        expect(await contentsOf(target.open())).toEqual(expectedContents(records));
      }),
      { numRuns: 6 },
    );
  });
});

describe("a delta before its base", () => {
  const records = chain(4, 100);
  const sent = async (make, wanted, options) =>
    fromWire(await wireOf((await filled(make, records)).store.records(keysOf(wanted), options)));

  it("is remembered by another process that resumes the write", async () => {
    const target = inPacks();
    await target.store.insert(await sent(inPacks, records.slice(2)));
    const resumed = target.open();
    expect(await resumed.missingCompressionParents()).toEqual([["file", "v1"]]);
    await expect(readText(resumed, ["file", "v3"])).rejects.toMatchObject({ code: "RecordAbsent" });
    await resumed.insert(await sent(inPacks, [records[1]], { deltaClosure: true }));
    expect(await resumed.missingCompressionParents()).toEqual([]);
    expect(await contentsOf(resumed)).toEqual(expectedContents(records.slice(1)));
  });

  it("is not content with a base in a fallback", async () => {
    const stacked = withFallbacks(inPacks().store, [
      (await filled(inPacks, records.slice(0, 2))).store,
    ]);
    await stacked.insert(await sent(inPacks, records.slice(2)));
    expect(await stacked.missingCompressionParents()).toEqual([["file", "v1"]]);
  });

  it.each(["packs", "annotated files"])(
    "from %s stays out of a .kndx until the base comes",
    async (from) => {
      const target = inFiles();
      await target.store.insert(await sent(KINDS[from], records.slice(1)));
      expect(await target.store.missingCompressionParents()).toEqual([["file", "v0"]]);
      expect(await target.open().keys()).toEqual([]);
      await target.store.insert(await sent(KINDS[from], [records[0]]));
      expect(await contentsOf(target.open())).toEqual(expectedContents(records));
    },
  );

  it("is refused where it could be lost", async () => {
    const insertion = inPacks({ deltas: false }).store.insert(await sent(inPacks, [records[1]]));
    await expect(insertion).rejects.toMatchObject({
      code: "RecordAbsent",
      data: { key: ["file", "v0"] },
    });
  });

  it("expands against a store that has the base", async () => {
    const bases = new MemoryStore({ keyWidth: 2 });
    await addTexts(bases, [records[0]]);
    const [batch] = await sent(inFiles, [records[1]]);
    await expect(batch.expand()).rejects.toMatchObject({ code: "RecordAbsent" });
    expect(records[1].text.equals((await batch.expand(bases))(0))).toBe(true);
  });

  it("cannot be its base's base", async () => {
    const [first, second] = await wireOf(
      (await filled(inPacks, records)).store.records(keysOf(records.slice(1, 3))),
    );
    const { store } = inPacks();
    await store.insert(fromWire([second]));
    await store.insert(
      fromWire([Buffer.from(first.toString("latin1").replace("\0v0", "\0v2"), "latin1")]),
    );
    await expect(store.missingCompressionParents()).rejects.toMatchObject({ code: "GraphCycle" });
    await expect(readText(store, ["file", "v1"])).rejects.toThrow(/is its own base/);
  });
});

describe("chains", () => {
  const records = chain(230);
  const fullTexts = async (store) =>
    (await wireOf(store.records(keysOf(records), { order: "topological" }))).flatMap(
      (record, at) => (kindOf(record) === "knit-ft-gz" ? [at] : []),
    );

  it("end after 200 deltas, also when deltas are copied onto a longer one", async () => {
    expect(await fullTexts((await filled(inPacks, records)).store)).toEqual([0, 201]);
    const source = await filled(inPacks, records.slice(150));
    const target = await filled(inPacks, records.slice(0, 151));
    await target.open().insert(source.store.records(keysOf(records.slice(151))));
    expect(await fullTexts(target.store)).toEqual([0, 201]);
    expect(records[229].text.equals(await readText(target.store, ["file", "v229"]))).toBe(true);
  });

  it("are read in one pass, and copied byte for byte", async () => {
    const { store, packs } = await filled(inPacks, records.slice(0, 50));
    const pack = packs.seal();
    pack.reads = 0;
    await contentsOf(store);
    expect(pack.reads).toBe(1);
    const copy = inPacks();
    await copy.store.insert(store.records(await store.keys()));
    expect([...copy.packs.appender.bodies.values()]).toEqual([...pack.bodies.values()]);
  });
});

describe("damage", () => {
  it("is named by file, offset and key, and spares other records", async () => {
    const records = chain(3, 100);
    const { transport, open } = await filled(inFiles, records);
    const [path] = (await transport.list("a1"))
      .filter((name) => name.endsWith(".knit"))
      .map((name) => `a1/${name}`);
    const bytes = Buffer.from(await transport.get(path));
    const offset = Number(
      /v2 line-delta (\d+)/.exec(Buffer.from(await transport.get("a1/file.kndx")))[1],
    );
    const named = {
      code: "Malformed",
      data: { file: transport.url + path, offset, key: ["file", "v2"] },
    };
    for (const damaged of [
      bytes.subarray(0, -5),
      bytes.with(offset + 30, bytes[offset + 30] ^ 1),
    ]) {
      await transport.put(path, damaged);
      await expect(contentsOf(open())).rejects.toMatchObject(named);
      await expect(wireOf(open().records(keysOf(records)))).rejects.toMatchObject(named);
      await expect(inPacks().store.insert(open().records(keysOf(records)))).rejects.toMatchObject(
        named,
      );
      expect(records[1].text.equals(await readText(open(), ["file", "v1"]))).toBe(true);
    }
  });

  it("from a cut-off index line is passed over, and writing goes on", async () => {
    const records = chain(3, 100);
    const { transport, open } = await filled(inFiles, records.slice(0, 2));
    await transport.put("a1/file.kndx", (await transport.get("a1/file.kndx")).subarray(0, -3));
    expect(await open().keys()).toEqual([["file", "v0"]]);
    await addTexts(open(), records);
    expect(await contentsOf(open())).toEqual(expectedContents(records));
  });

  it("from a failed write is forgotten, so that the same store can try again", async () => {
    let failures = 1;
    const failing = intercept(memoryTransport(), (call, proceed) =>
      call.operation === "append" && failures-- > 0
        ? Promise.reject(new Error("disk full"))
        : proceed(),
    );
    const records = chain(3, 100);
    const { store, open } = inFiles({}, failing);
    await expect(addTexts(store, records.slice(0, 1))).rejects.toThrow("disk full");
    await addTexts(store, records.slice(1));
    expect(await contentsOf(open())).toEqual(expectedContents(records.slice(1)));
  });
});

it("reads on after another process has repacked", async () => {
  const records = chain(3, 100);
  const { store, packs } = await filled(inPacks, records);
  const old = packs.seal();
  const moved = Object.assign(Object.create(Object.getPrototypeOf(old)), old);
  old.gone = true;
  packs.reload = async () => Boolean(packs.sealed.splice(0, 1, moved));
  expect(await contentsOf(store)).toEqual(expectedContents(records));
});

describe("deltas that only early releases made", () => {
  const records = chain(3, 100);

  it("against another text than the first parent travel with their base", async () => {
    const { packs, store } = await filled(inPacks, records);
    const pack = packs.seal();
    const entries = (await pack.index.all()).map((entry) =>
      entry.key === "file\0v2" ? { ...entry, references: [["file\0v0"], ["file\0v1"]] } : entry,
    );
    pack.index = { lookup: async (keys) => entries.filter(({ key }) => keys.includes(key)) };
    const target = await filled(inPacks, records.slice(0, 1));
    await target.store.insert(fromWire(await wireOf(store.records([["file", "v2"]]))));
    expect(records[2].text.equals(await readText(target.store, ["file", "v2"]))).toBe(true);
  });

  it("in a store without deltas travel with their base", async () => {
    const { transport } = await filled(inFiles, records);
    const wire = await wireOf(
      inFiles({ deltas: false }, transport).store.records([["file", "v2"]]),
    );
    expect(wire.map(kindOf)).toEqual(["knit-delta-closure"]);
  });
});
