import { randomBytes } from "node:crypto";
import { inflateSync } from "node:zlib";
import { parentsBody } from "@souk/protocol";
import { askBreezy, lacks } from "@souk/testing";
import { expect, it } from "vitest";
import { classicDeflater } from "../src/replies/classic-deflate.ts";
import { parentLines } from "../src/replies/parent-map.ts";

it.skipIf(lacks("brz"))("deflates one short text after another as Python's zlib does", async () => {
  const texts = Array.from({ length: 40 }, (_, count) =>
    Array.from({ length: count }, (_, at) => `l${at % 7}:key${at * at}e`).join(""),
  );
  const theirs = await askBreezy(
    "import zlib\nanswer = [zlib.compress(text.encode()).hex() for text in given]",
    texts,
  );
  const deflate = classicDeflater();
  const ours = texts.map((text) => deflate(Buffer.from(text)));
  expect(ours.map((bytes) => Buffer.from(bytes).toString("hex"))).toEqual(theirs);
});

it("has room for a text that does not compress", () => {
  const deflate = classicDeflater();
  for (const length of [0, 1, 1023, 1024, 6143, 100_000]) {
    const text = randomBytes(length);
    expect(inflateSync(deflate(text)).equals(text)).toBe(true);
  }
});

it("gives a new client a short stretch of history, and one that comes back a long one", async () => {
  const ids = Array.from(
    { length: 20_000 },
    () => `ann@example.com-${randomBytes(12).toString("hex")}`,
  );
  const graph = new Map(ids.map((id, at) => [id, ids.slice(at + 1, at + 2)]));
  const ask = async (known) => {
    const seen = new Map([...graph].slice(0, known));
    const repository = {
      graph: { walker: async () => async () => graph, resolve: async () => seen },
    };
    const recipe = known ? `${ids[0]}\n${ids[known]}\n${known}` : "\n\n0";
    const { parents } = parentsBody.decode(
      await parentLines(repository, [ids[known]], Buffer.from(recipe)),
    );
    expect(parents).toEqual(new Map([...graph].slice(known, known + parents.size)));
    return parents.size;
  };
  const first = await ask(0);
  expect(first).toBe(800);
  expect(await ask(first)).toBeGreaterThan(2 * first);
  expect(await ask(first)).toBeLessThan(6 * first);
});
