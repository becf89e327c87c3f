import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { addTexts, encodeBatch, GroupCompressStore, readTexts } from "../../src/index.ts";
import { MemoryPacks } from "./memory-packs.ts";

/** Bytes that do not compress, and are the same for the same seed. */
export function noise(seed, length) {
  return createHash("shake128", { outputLength: length }).update(String(seed)).digest();
}

/** Versions of one file, newest first, each a small edit away from the next. */
export function versions(file, count, lines = 200) {
  const body = Array.from(
    { length: lines },
    (_, at) => `${noise(file + at, 16).toString("hex")}\n`,
  );
  return Array.from({ length: count }, (_, at) => {
    body.splice((at * 37) % lines, 1, `${noise(`${file} edit ${at}`, 40).toString("hex")}\n`);
    const parents = at > 0 ? [[file, `r${at - 1}`]] : [];
    return { key: [file, `r${at}`], parents, text: Buffer.from(body.join("")) };
  }).reverse();
}

/** A store with one finished pack for each list of records. */
export async function storeOf(lists, options = {}) {
  const shape = { keyWidth: 2, ...options };
  const packs = new MemoryPacks(shape);
  const store = new GroupCompressStore(packs, shape);
  for (const records of lists) {
    await addTexts(store, records);
    packs.seal();
  }
  return { store, packs };
}

export async function wireOf(stream) {
  const wire = [];
  for await (const batch of stream) {
    for await (const records of encodeBatch(batch))
      for (const r of records) wire.push(Buffer.concat(r));
  }
  return wire;
}

export async function expectTexts(expect, store, records) {
  const wanted = new Map(records.map(({ key, text }) => [key.join(), text]));
  for await (const some of readTexts(
    store,
    records.map(({ key }) => key),
  )) {
    for (const { key, text } of some) {
      expect(wanted.get(key.join()).equals(text), key.join()).toBe(true);
      wanted.delete(key.join());
    }
  }
  expect(wanted.size).toBe(0);
}

/** A wire record made by hand, so that it can be wrong. */
export function handMade(listing, content, claimed = content.length) {
  const [list, deflated] = [Buffer.from(listing, "latin1"), deflateSync(content)];
  const block = Buffer.concat([Buffer.from(`gcb1z\n${deflated.length}\n${claimed}\n`), deflated]);
  const head = deflateSync(list);
  const lengths = `groupcompress-block\n${head.length}\n${list.length}\n${block.length}\n`;
  return Buffer.concat([Buffer.from(lengths), head, block]);
}
