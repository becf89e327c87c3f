// A program of a user's, compiled against the installed packages: node serve.js FOLDER PORT
import { type ByteString, byteString, hasCode } from "@souk/bytes";
import type { SmartClient } from "@souk/client";
import { listenTcp } from "@souk/medium";
import { createServer } from "@souk/server";
import { localTransport } from "@souk/transport";

const [folder = ".", port] = process.argv.slice(2);
await listenTcp(createServer({ root: localTransport(folder) }), { port: Number(port) });

export async function revno(client: SmartClient): Promise<number> {
  const path = byteString("trunk");
  // @ts-expect-error: no such verb
  await client.call("Branch.no_such_verb", { path });
  // @ts-expect-error: the path is missing
  await client.call("Branch.last_revision_info", {});
  return (await client.call("Branch.last_revision_info", { path })).revno;
}

// A code that another package adds has its data.
export function fileAtFault(error: unknown): ByteString | undefined {
  return hasCode(error, "InconsistentDelta") ? error.data.fileId : undefined;
}
