import { brz, copyOfHistory, fingerprints, lacks, scratch } from "@souk/testing";
import { describeTransportContract } from "@souk/transport/contract";
import { expect, test } from "vitest";
import { tableTransport } from "../storage/table-backend.js";
import { startExample } from "./programs.ts";

describeTransportContract("a table", {
  capabilities: {
    writable: true,
    listable: true,
    folders: true,
    anyName: true,
    local: true,
    modes: false,
    links: false,
    readWhileWriting: false,
  },
  create: () => ({ transport: tableTransport() }),
});

test.skipIf(lacks("brz"))("brz pushes to it, and branches the same history back", async () => {
  const [trunk, copy] = [`${await copyOfHistory()}/trunk`, `${scratch()}/copy`];
  const url = `bzr://${await startExample("storage/serve.js")}/trunk`;
  await brz(["push", "-d", trunk, url]);
  await brz(["branch", "--no-tree", url, copy]);
  const [original, copied] = await fingerprints(trunk, copy);
  expect(copied).toBe(original);
});
