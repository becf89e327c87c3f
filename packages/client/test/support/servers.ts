import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createServer } from "@souk/server";
import { freePort, scratch, startServer } from "@souk/testing";
import { localTransport } from "@souk/transport";
import { onTestFinished } from "vitest";
import { Connections } from "../../src/index.ts";

export const soukOver = (folder: string, options = {}) =>
  createServer({ root: localTransport(folder), allowWrites: true, ...options });

export async function startPython(
  script: string,
  folder: string,
  ...more: string[]
): Promise<number> {
  const port = await freePort();
  await startServer(
    "/usr/bin/python3",
    [join(import.meta.dirname, script), folder, String(port), ...more],
    port,
  );
  return port;
}

/** Breezy's server, which can be told to lack verbs or newer versions of the protocol. */
export async function startOlderBreezy(folder: string) {
  const file = join(scratch(), "settings.json");
  const pretend = (settings: { hidden?: string[]; version?: number }) =>
    writeFileSync(file, JSON.stringify(settings));
  pretend({});
  const port = await startPython("older_server.py", folder, file);
  return { port, url: `bzr://127.0.0.1:${port}/`, pretend };
}

/** Connections that close with the test, and the calls that they make. */
export function watched(options = {}) {
  const connections = new Connections(options);
  const calls = [];
  connections.onCall((call) => (outcome) => void calls.push({ ...call, ...outcome }));
  onTestFinished(() => connections.disconnect());
  return {
    connections,
    calls,
    verbs: () => calls.map(({ verb }) => verb),
    fileCalls: () => calls.filter(({ fileAccess }) => fileAccess),
  };
}

export const coded = (code: string) => ({ code });
