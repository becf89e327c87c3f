import { inProcessMedium } from "@souk/medium";
import { defineVerbs, field, VERBS } from "@souk/protocol";
import { implement } from "@souk/server";
import { scratch } from "@souk/testing";
import { expect, onTestFinished, test } from "vitest";
import { logCalls, SmartClient } from "../src/index.ts";
import { coded, soukOver } from "./support/servers.ts";

const MEGABYTE = new Uint8Array(1 << 20);
const READS = { summary: "", retry: "read", writes: false } as const;
const OWN = defineVerbs({
  double: { ...READS, args: { number: field.decimal }, reply: { number: field.decimal } },
  megabytes: { ...READS, args: { count: field.decimal }, reply: {}, replyBody: "stream" },
  measure: { ...READS, args: {}, body: "stream", reply: { size: field.decimal } },
});

function setUp(options = {}) {
  const verbs = implement(OWN, {
    double: async ({ number }) => ({ number: number * 2 }),
    megabytes: async ({ count }) => ({ body: Array(count).fill(MEGABYTE) }),
    measure: async ({ body }) => {
      let size = 0;
      for await (const piece of body) size += piece.length;
      return { size };
    },
  });
  const server = soukOver(scratch(), { verbs });
  const seen = { connections: 0 };
  const counting = (connection) => {
    seen.connections++;
    return server(connection);
  };
  const client = new SmartClient(() => inProcessMedium(counting), {
    url: "test://here/",
    verbs: { ...VERBS, ...OWN },
    ...options,
  });
  onTestFinished(() => client.disconnect());
  return { client, seen };
}

async function sizeOf(body) {
  let size = 0;
  for await (const chunks of body) for (const chunk of chunks) size += chunk.length;
  return size / MEGABYTE.length;
}

test("calls that overlap take turns on one connection", async () => {
  const { client, seen } = setUp();
  const numbers = [...Array(50).keys()];
  const replies = await Promise.all(numbers.map((number) => client.call("double", { number })));
  expect(replies.map(({ number }) => number / 2)).toEqual(numbers);
  expect(seen.connections).toBe(1);
});

test.each([
  [3, 1],
  [40, 2],
])(
  "a call made while %i MB wait unread takes %i connections in all",
  async (count, connections) => {
    const { client, seen } = setUp();
    const { body } = await client.call("megabytes", { count });
    expect(await client.call("double", { number: 2 })).toEqual({ number: 4 });
    expect([await sizeOf(body), seen.connections]).toEqual([count, connections]);
  },
);

test("the source of a request's stream can make calls of its own", async () => {
  const { client } = setUp();
  async function* relayed() {
    yield* (await client.call("megabytes", { count: 2 })).body;
  }
  expect(await client.call("measure", {}, { body: relayed() })).toEqual({ size: 2 << 20 });
});

test.each([
  [1, 1],
  [40, 2],
])("leaving a stream of %i MB early takes %i connections in all", async (count, connections) => {
  const { client, seen } = setUp();
  for await (const _ of (await client.call("megabytes", { count })).body) break;
  await client.call("hello", {});
  expect(seen.connections).toBe(connections);
});

test("a signal ends a stream, and a call that waits, with its reason", async () => {
  const { client } = setUp();
  const stop = new AbortController();
  const { body } = await client.call("megabytes", { count: 100 }, { signal: stop.signal });
  const waiting = client.call("hello", {}, { signal: stop.signal });
  stop.abort(new Error("enough"));
  await expect(waiting).rejects.toThrow("enough");
  await expect(sizeOf(body)).rejects.toThrow("enough");
  expect(await client.call("double", { number: 1 })).toEqual({ number: 2 });
});

test("disconnecting ends the calls under way, and does not send them again", async () => {
  const { client } = setUp();
  const calls = Promise.allSettled([client.call("hello", {}), client.call("hello", {})]);
  await client.disconnect();
  expect(await calls).toMatchObject(Array(2).fill({ reason: coded("ConnectionLost") }));
  expect(await client.call("double", { number: 1 })).toEqual({ number: 2 });
});

test("a reply past a limit is refused", async () => {
  const { client } = setUp({ limits: { maxChunkBytes: 1000 } });
  await expect(
    client.call("megabytes", { count: 1 }).then(({ body }) => sizeOf(body)),
  ).rejects.toMatchObject(coded("LimitExceeded"));
});

test("a wrong call is refused before it is sent", async () => {
  const { client, seen } = setUp();
  for (const call of [
    ["toString", {}],
    ["get", {}],
    ["put", { path: "a" }],
    ["get", { path: "a" }, { body: MEGABYTE }],
  ]) {
    await expect(client.call(...call)).rejects.toMatchObject(coded("InvalidArgument"));
  }
  expect(seen.connections).toBe(0);
});

test("a log shows each call until it is stopped, and counts file access", async () => {
  const { client } = setUp();
  const lines = [];
  const stop = logCalls(client, (line) => lines.push(line));
  await client.call("double", { number: 2 });
  await expect(client.call("get", { path: "a\nb" })).rejects.toMatchObject(coded("NoSuchFile"));
  expect(stop()).toEqual(["HPSS calls: 2 (1 vfs) test://here/"]);
  await client.call("hello", {});
  expect(lines).toEqual([
    'hpss call: double ("2") to test://here/',
    expect.stringMatching(/^ {3}result: \("4"\) \(\d+ bytes out, \d+ in, [\d.]+ ms\)$/),
    'hpss call: get ("a\\nb") to test://here/',
    expect.stringContaining('result: ("NoSuchFile"'),
  ]);
});
