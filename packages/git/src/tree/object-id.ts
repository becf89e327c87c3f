import { createHash } from "node:crypto";

/** In hexadecimal. */
export type ObjectId = string;

export function objectId(type: "blob" | "tree", content: Uint8Array): ObjectId {
  return createHash("sha1").update(`${type} ${content.length}\0`).update(content).digest("hex");
}
