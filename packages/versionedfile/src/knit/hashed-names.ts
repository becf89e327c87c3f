import type { ByteString } from "@souk/bytes";

const hex = (byte: number): string => byte.toString(16).padStart(2, "0");

/** Turns each `%xx` into its byte. */
export function unescapeName(name: string): ByteString {
  const byteOf = (_: string, digits: string): string =>
    String.fromCharCode(Number.parseInt(digits, 16));
  return name.replace(/%([0-9a-fA-F]{2})/g, byteOf) as ByteString;
}

/** Hides capitals, which some file systems do not tell apart, and all that is not plain. */
export function escapeName(name: string): ByteString {
  return name.replace(/[^a-z0-9\-_@,.]/g, (byte) => `%${hex(byte.charCodeAt(0))}`) as ByteString;
}

/** The folder, out of 256, for a file of this name: the low byte of the name's Adler-32. */
export function hashFolder(name: ByteString): string {
  let sum = 1;
  for (let at = 0; at < name.length; at++) sum = (sum + name.charCodeAt(at)) % 65521;
  return hex(sum & 0xff);
}
