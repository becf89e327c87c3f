import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch } from "@souk/testing";
import { localTransport } from "@souk/transport";
import { expect, it, vi } from "vitest";
import { Admission } from "../src/connection/admission.ts";
import { DEFAULT_SERVER_LIMITS, type RequestEvent } from "../src/index.ts";
import { makeBranch, serveHere, wholeStream } from "./support/in-process.ts";
import { requestBytes } from "./support/wire.ts";

const START = "bzr message 3 (bzr 1.6)\n";
const sized = (text: string) => `\0\0\0${String.fromCharCode(text.length)}${text}`;
const HUGE = "\x7f\0\0\0";

it.each([
  ["headers", `${START}${HUGE}`],
  ["arguments", `${START}${sized("de")}s${HUGE}`],
  ["a body", `${START}${sized("de")}s${sized("l3:put1:x0:e")}b${HUGE}`],
  ["a body in version 2", "bzr request 2\nput\x01x\x01\n2000000000\n"],
  ["a chunk", `${START}${sized("de")}s${sized("l24:Repository.insert_stream1:b0:e")}b${HUGE}`],
  ["a line", "x".repeat(2000)],
  ["nesting", `${START}${sized("de")}s${sized(`l3:get${"l".repeat(20)}${"e".repeat(21)}`)}e`],
])("refuses %s past the limit, without waiting for it", async (_, request) => {
  const root = scratch();
  await makeBranch(localTransport(join(root, "b")), 0);
  const { wire } = await serveHere(root, { limits: { maxLineBytes: 1000 } });
  wire.socket.write(request, "latin1");
  expect(String(await wire.read())).toMatch(/LimitExceeded/);
});

it("limits the ranges of a readv, and what a pushed block expands to", async () => {
  const root = scratch();
  await makeBranch(localTransport(join(root, "source")), 10);
  await makeBranch(localTransport(join(root, "target")), 0);
  const stream = await wholeStream((await serveHere(root)).wire, "source");
  const { wire } = await serveHere(root, { limits: { maxRanges: 2, maxExpandedBytes: 500 } });
  const readv = (ranges: string) => wire.ask("readv", ["source/.bzr/README"], ranges);
  expect((await readv("0,1\n1,1")).failed).toBe(false);
  expect((await readv("0,1\n1,1\n2,1")).args[1]).toBe("LimitExceeded");
  expect((await wire.ask("Repository.insert_stream_1.19", ["target", ""], stream)).args[1]).toBe(
    "LimitExceeded",
  );
  expect((await wire.ask("hello")).failed).toBe(false);
});

it("limits connections, in all and for each address, and frees the place of one that ends", async () => {
  const limits = { maxConnections: 2, maxConnectionsPerAddress: 1 };
  const { wire, connect, events } = await serveHere(scratch(), { limits });
  expect(await (await connect()).rest()).toMatch(/at most 1 connections from one address/);
  expect((await (await connect("127.0.0.2")).ask("hello")).failed).toBe(false);
  expect(await (await connect("127.0.0.3")).rest()).toMatch(/at most 2 connections:/);
  wire.socket.end();
  await vi.waitFor(() => expect(events.at(-1)?.kind).toBe("closed"), 30_000);
  expect((await (await connect()).ask("hello")).failed).toBe(false);
});

it("counts the addresses of one IPv6 host together", () => {
  const admission = new Admission({ ...DEFAULT_SERVER_LIMITS, maxConnectionsPerAddress: 1 });
  const addresses = [
    "2001:db8::1",
    "2001:db8:0:0:5::2",
    "2001:db8:0:1::1",
    "192.0.2.1",
    "::ffff:192.0.2.1",
  ];
  expect(addresses.map((address) => !admission.enter(address))).toEqual([
    true,
    false,
    true,
    true,
    false,
  ]);
});

it("closes an idle connection", async () => {
  const { wire } = await serveHere(scratch(), { limits: { idleSeconds: 0.05 } });
  expect(await wire.rest()).toBe("");
});

it("ends a request that trickles in, though it never pauses for long", async () => {
  const { wire } = await serveHere(scratch(), { limits: { requestSeconds: 0.3 } });
  const [request, reply] = [await requestBytes("put", ["file", ""], "x".repeat(5000)), wire.rest()];
  let sent = 0;
  for (; sent < request.length && !wire.socket.destroyed; await sleep(20))
    wire.socket.write(request.subarray(sent, ++sent));
  expect(await reply).toMatch(/TimedOut/);
  expect(sent).toBeLessThan(request.length);
});

it("reads little ahead of a client that stops reading, and then cuts it off", async () => {
  const root = scratch();
  writeFileSync(join(root, "large"), "");
  truncateSync(join(root, "large"), 1 << 30);
  const { connect, events } = await serveHere(root, { limits: { idleSeconds: 1 } });
  (await connect()).socket.write(await requestBytes("get", ["large"]));
  const request = await vi.waitUntil(
    () => events.find(({ kind }) => kind === "request") as RequestEvent,
    30_000,
  );
  expect(request.outcome).toBe("TimedOut");
  expect(request.bytesOut).toBeLessThan(64 << 20);
});
