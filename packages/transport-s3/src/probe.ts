import { randomUUID } from "node:crypto";
import { bytesOf, SoukError } from "@souk/bytes";
import type { Bucket } from "./bucket.ts";
import { PROBE_MARK } from "./reading.ts";
import { deleteObject, putIf } from "./writing.ts";

/**
 * Fails unless the store honours conditional writes. It tries them beside `key`, since credentials
 * may reach no further than a prefix.
 */
export async function probeConditions(bucket: Bucket, key: string): Promise<void> {
  const probe = `${key.slice(0, key.lastIndexOf("/") + 1)}${PROBE_MARK}${randomUUID()}`;
  const write = (text: string, etag?: string): Promise<string | undefined> =>
    putIf(bucket, probe, bytesOf(text), etag === undefined ? undefined : { etag });
  const etag = await write("first");
  try {
    if (etag === undefined || (await write("second")) !== undefined)
      refuse("ignores If-None-Match");
    if ((await write("third", "0".repeat(32))) !== undefined) refuse("ignores If-Match");
    if ((await write("fourth", etag)) === undefined) refuse("rejects a true If-Match");
  } finally {
    await deleteObject(bucket, probe);
  }
}

function refuse(fault: string): never {
  const message = `refusing to write: the object store ${fault}, so its locks would not exclude and revisions could be lost`;
  throw new SoukError("NotSupported", message, { operation: `conditional writes (it ${fault})` });
}
