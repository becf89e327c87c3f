import { rmSync } from "node:fs";
import { join } from "node:path";
import { brzComplaints, copyOfCase, fingerprints, lacks, scratch } from "@souk/testing";
import { intercept, memoryTransport } from "@souk/transport";
import { addTexts, readTexts } from "@souk/versionedfile";
import { describe, expect, it } from "vitest";
import {
  fetchRevisions,
  LocalRepository,
  NAMED_FORMATS,
  REPOSITORY_FORMATS,
  sprout,
  transportLocations,
} from "../../src/index.ts";
import { openCase } from "../open-case.ts";

const OPTIONS = { url: "memory:///" };
const create = (transport) => LocalRepository.create(transport, REPOSITORY_FORMATS.knit, OPTIONS);
const open = (transport) => LocalRepository.open(transport, REPOSITORY_FORMATS.knit, OPTIONS);
const text = (key, content = "a\n") => ({ key, parents: [], text: Buffer.from(content) });

describe("a write group on knits", () => {
  it("shows nothing until it commits, and cannot be suspended", async () => {
    const transport = memoryTransport().clone("r");
    const { storage } = await create(transport);
    for (const ending of ["abort", "commit"]) {
      const group = await storage.openWriteGroup();
      await addTexts(group.stores.texts, [text(["f", "r"])]);
      expect(await group.addedKeys("texts")).toEqual([["f", "r"]]);
      expect(await (await open(transport)).stores.texts.keys()).toEqual([]);
      await expect(group.suspend()).rejects.toMatchObject({ code: "UnsuspendableWriteGroup" });
      await group[ending]();
      await expect(addTexts(group.stores.texts, [text(["f", "s"])])).rejects.toMatchObject({
        code: "ReadOnly",
      });
    }
    expect(await storage.stores.texts.keys()).toEqual([["f", "r"]]);
    await expect(storage.openWriteGroup(["token"])).rejects.toMatchObject({
      code: "UnresumableWriteGroup",
    });
  });

  it("can replace all that is stored", async () => {
    const { storage } = await create(memoryTransport().clone("r"));
    await storage.rewrite(({ texts }) => addTexts(texts, [text(["f", "r"]), text(["g", "r"])]));
    await storage.rewrite(({ texts }) => addTexts(texts, [text(["f", "r"], "b\n")]));
    const found = [];
    for await (const records of readTexts(storage.stores.texts, await storage.stores.texts.keys()))
      found.push(...records);
    expect(found).toEqual([text(["f", "r"], "b\n")]);
  });
});

describe.skipIf(lacks("brz"))("knit repositories", () => {
  it("are written so that Breezy finds them sound, also without their empty folder", async () => {
    const source = await copyOfCase("sound/pack-0.92");
    const { branch, repository } = await openCase(source);
    const copies = [];
    for (const name of ["dirstate-tags", "rich-root"]) {
      const [path, formats] = [join(scratch(), name), NAMED_FORMATS[name]];
      const made = await transportLocations().initialize(path, formats);
      rmSync(join(path, ".bzr/repository/knits"), { recursive: true });
      await fetchRevisions(repository, made.repository);
      await sprout(branch, path, transportLocations(), { formats });
      expect(await brzComplaints(path)).toEqual([]);
      copies.push(path);
    }
    expect(new Set(await fingerprints(source, ...copies)).size).toBe(1);
  });

  it("show no revision after a push that is cut off at any write, and take it again", async () => {
    const source = (await openCase(await copyOfCase("sound/knit"))).repository;
    const count = (await source.allRevisionIds()).length;
    let cuts = 0;
    for (let done = false; !done; cuts++) {
      const transport = memoryTransport().clone("r");
      await create(transport);
      let left = cuts;
      const failing = intercept(transport, (call, proceed) =>
        call.writes && !/lock/.test(call.paths) && left-- <= 0
          ? Promise.reject(new Error("cut"))
          : proceed(),
      );
      done = await fetchRevisions(source, await open(failing)).then(
        () => true,
        () => false,
      );
      const target = await open(transport);
      expect(await target.allRevisionIds()).toHaveLength(done ? count : 0);
      await fetchRevisions(source, target);
      for await (const _ of readTexts(target.stores.texts, await source.stores.texts.keys()));
      expect(await target.allRevisionIds()).toHaveLength(count);
    }
    expect(cuts).toBeGreaterThan(30);
  });

  it("name the file, offset and key of a damaged record, and read the others", async () => {
    const { repository, tip } = await openCase(await copyOfCase("damaged/flipped-byte"));
    const ids = await repository.allRevisionIds();
    const data = { file: expect.stringMatching(/revisions\.knit$/), offset: 0, key: [ids[0]] };
    await expect(repository.revisions(ids)).rejects.toMatchObject({ code: "Malformed", data });
    expect((await repository.revisions(ids.slice(1))).get(tip).message).toBe("nothing changes");
  });
});
