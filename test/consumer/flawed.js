// Each contract suite, on a sound implementation and on ones with a single flaw.
import { inProcessMedium } from "@souk/medium";
import { describeMediumContract } from "@souk/medium/contract";
import { createControlDir, transportLocations } from "@souk/repository";
import { describeBranchContract, describeRepositoryContract } from "@souk/repository/contract";
import { memoryTransport, relativeUrl } from "@souk/transport";
import { describeTransportContract } from "@souk/transport/contract";
import { fulltextBatch, MemoryStore } from "@souk/versionedfile";
import { describeStoreContract } from "@souk/versionedfile/contract";
import { describe } from "vitest";

/** `sound`, with some of its methods replaced. */
function flawed(sound, flaw) {
  const replaced = flaw(sound);
  return new Proxy(sound, {
    get: (_, name) => replaced[name] ?? sound[name]?.bind?.(sound) ?? sound[name],
  });
}

function each(suite, flaws, register) {
  for (const [name, flaw] of Object.entries({ sound: () => ({}), ...flaws })) {
    describe(`${suite}: ${name}`, () => register((sound) => flawed(sound, flaw)));
  }
}

each(
  "medium",
  {
    "is not 8-bit clean": (connection) => ({
      read: async () => (await connection.read())?.map((byte) => (byte === 255 ? 127 : byte)),
    }),
    "has no back pressure": (connection) => ({
      write: async (chunks) => void connection.write(chunks).catch(() => {}),
    }),
  },
  (spoil) =>
    describeMediumContract("it", {
      create: (handler) => ({
        medium: inProcessMedium((connection) => handler(spoil(connection))),
      }),
    }),
);

each(
  "transport",
  {
    "renames over a full folder": overwritingRename,
    "sorts the ranges of a read": (files) => ({
      readv: (path, ranges, options) =>
        files.readv(
          path,
          ranges.toSorted((a, b) => a.offset - b.offset),
          options,
        ),
    }),
  },
  (spoil) =>
    describeTransportContract("it", {
      capabilities: memoryTransport().capabilities,
      create: () => ({ transport: spoil(memoryTransport()) }),
    }),
);

each(
  "store",
  {
    "ignores the order": (store) => ({
      records: (keys, options) => store.records(keys, { ...options, order: "unordered" }),
    }),
    "is silent about absent keys": (store) => ({
      async *records(keys, options) {
        for await (const batch of store.records(keys, options)) {
          yield batch.kind === "absent" ? fulltextBatch([]) : batch;
        }
      },
    }),
  },
  (spoil) =>
    describeStoreContract("it", {
      shapes: [{ keyWidth: 1, hasGraph: true }],
      create: (shape) => ({ store: spoil(new MemoryStore(shape)) }),
    }),
);

each(
  "repository",
  {
    "forgets merged parents": (repository) => ({
      parentMap: async (ids) =>
        new Map([...(await repository.parentMap(ids))].map(([id, all]) => [id, all.slice(0, 1)])),
    }),
    "drops signatures": () => ({ addSignature: async () => {} }),
  },
  (spoil) =>
    describeRepositoryContract("it", {
      formats: ["2a"],
      async create(format) {
        const controlDir = await createControlDir(memoryTransport());
        return { repository: spoil(await controlDir.createRepository(format)) };
      },
    }),
);

each("branch", { "has locks that do not exclude": overwritingRename }, (spoil) =>
  describeBranchContract("it", {
    create() {
      const root = memoryTransport();
      const open = (url) => spoil(root.clone(relativeUrl(root.url, url)));
      return { url: root.url, locations: transportLocations(open) };
    },
  }),
);

function overwritingRename(files) {
  return {
    clone: (path) => flawed(files.clone(path), overwritingRename),
    async rename(from, to) {
      await files.deleteTree(to).catch(() => {});
      await files.rename(from, to);
    },
  };
}
