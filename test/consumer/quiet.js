// Imports the modules named and puts the libraries to work. Fails if that changes the process.
import { deepStrictEqual } from "node:assert";
import { createHash } from "node:crypto";

const state = () => ({
  handlers: process.eventNames().map((name) => [name, process.listenerCount(name)]),
  // As a digest, so that a failure does not print it.
  environment: createHash("sha256").update(JSON.stringify(process.env)).digest("hex"),
  stackTraces: [Error.stackTraceLimit, Error.prepareStackTrace],
});
const before = state();
for (const specifier of process.argv.slice(2)) await import(specifier);

const { compressBzip2, expandBzip2 } = await import("@souk/versionedfile/bzip2");
await expandBzip2(await compressBzip2(Buffer.alloc(1 << 20, "text")), 1 << 20);

const { Connections } = await import("@souk/client");
const { listenHttp } = await import("@souk/medium");
const { NAMED_FORMATS } = await import("@souk/repository");
const { createServer } = await import("@souk/server");
const { memoryTransport } = await import("@souk/transport");
const listener = await listenHttp(createServer({ root: memoryTransport(), allowWrites: true }));
const connections = new Connections();
const { controlDir } = await connections.initialize(`${listener.url}trunk`, NAMED_FORMATS["2a"]);
await controlDir.createBranch(NAMED_FORMATS["2a"].branch);
const failure = await connections.openBranch(`${listener.url}absent`).catch(({ code }) => code);
deepStrictEqual(failure, "NotABranch");
await connections.disconnect();
await listener.close();

deepStrictEqual(state(), before);
