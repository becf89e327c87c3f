import { createHash } from "node:crypto";

/** In hexadecimal, as Bazaar writes it. */
export function sha1Of(bytes: Uint8Array): string {
  return createHash("sha1").update(bytes).digest("hex");
}
