import type { ByteString } from "@souk/bytes";

/** The names in the reply to `MLSD`, or else to `NLST`. Some servers put the folder before each. */
export function namesInListing(listing: string, hasFacts: boolean): ByteString[] {
  return listing
    .split(/\r?\n/)
    .filter((line) => !(hasFacts && /^(\S*;)?type=[cp]dir;/i.test(line)))
    .map((line) => (hasFacts ? line.slice(line.indexOf(" ") + 1) : line).replace(/\/$/, ""))
    .map((path) => path.slice(path.lastIndexOf("/") + 1) as ByteString)
    .filter((name) => !/^\.{0,2}$|[\0\r]/.test(name));
}
