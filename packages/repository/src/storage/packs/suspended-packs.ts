import { randomUUID } from "node:crypto";
import { type ByteString, hasCode, quoteBytes, SoukError } from "@souk/bytes";
import { allEnded } from "@souk/bytes/internal";
import { movePack, syncAll } from "./pack-files.ts";
import { filesOf, LIVE, type PackSite, UPLOAD } from "./pack-layout.ts";
import type { KnownPack } from "./pack-snapshot.ts";

const TOKEN = /^[0-9a-f]{32}$/;
const MAX_TOKENS = 1000;

function unresumable(tokens: readonly ByteString[], reason: string, cause?: unknown): SoukError {
  const message = `cannot resume the write group ${tokens
    .slice(0, 5)
    .map((token) => quoteBytes(token))
    .join(", ")}: ${reason}`;
  return new SoukError("UnresumableWriteGroup", message, { tokens, reason }, { cause });
}

/** A token is the name of a pack that waits in `upload` with its indices. */
export async function findSuspended(
  site: PackSite,
  tokens: readonly ByteString[],
): Promise<KnownPack[]> {
  if (tokens.length > MAX_TOKENS)
    throw unresumable(tokens.slice(0, 1), `it has more than ${MAX_TOKENS} tokens`);
  const packs: KnownPack[] = [];
  for (const name of new Set(tokens)) {
    if (!TOKEN.test(name)) throw unresumable([name], "Malformed write group token");
    try {
      const [, ...indices] = await allEnded(
        filesOf(site, UPLOAD, name).map((path) => site.transport.stat(path)),
      );
      packs.push({ name, sizes: indices.map(({ size }) => size), identity: randomUUID() });
    } catch (error) {
      throw hasCode(error, "NoSuchFile")
        ? unresumable([name], "it was never suspended, or has ended", error)
        : error;
    }
  }
  return packs;
}

/** Moves suspended packs to where they are used, durably. Whoever wrote them may not have synced. */
export async function placeSuspended(site: PackSite, packs: readonly KnownPack[]): Promise<void> {
  if (packs.length === 0) return;
  await allEnded(packs.map(({ name }) => movePack(site, name, UPLOAD, LIVE)));
  await syncAll(site, [
    ...packs.flatMap(({ name }) => filesOf(site, LIVE, name)),
    LIVE.packs,
    LIVE.indices,
  ]);
}

/** A pack that waited for long looks like an orphan from when it is placed until it is listed. */
export async function confirmPlaced(site: PackSite, packs: readonly KnownPack[]): Promise<void> {
  await allEnded(
    packs.flatMap(({ name }) => filesOf(site, LIVE, name)).map((path) => site.transport.stat(path)),
  );
}
