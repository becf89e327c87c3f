import * as zlib from "node:zlib";

/** The CRC-32 of gzip, zip and xz. `before` is that of the bytes that came first. */
export function crc32(bytes: Uint8Array, before = 0): number {
  // Node has its own from 20.15 on.
  if (zlib.crc32 && bytes.length > 0) return zlib.crc32(bytes, before);
  let crc = ~before;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc >>> 0;
}
