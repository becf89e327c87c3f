import { type ByteString, unlessCode } from "@souk/bytes";
import type { Backend } from "../backend.ts";
import { fileError } from "../file-errors.ts";
import { childOf, parentOf, ROOT } from "../urls/paths.ts";
import { urlOf } from "../urls/url.ts";

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** Resolves the links of a path name by name, those that lead nowhere included. */
export async function followLinks(backend: Backend, path: ByteString): Promise<ByteString> {
  if (!backend.readLink) return path;
  const waiting = path.split("/").reverse();
  let real = ROOT;
  let links = 0;
  for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
    if (name === "" || name === ".") continue;
    const next = name === ".." ? parentOf(real) : childOf(real, name);
    if ((await unlessCode(backend.stat(next), "NoSuchFile"))?.kind !== "symlink") {
      real = next;
      continue;
    }
    if (++links > MOST_LINKS) throw fileError("ReadError", urlOf(backend, path), "too many links");
    const target = await backend.readLink(next);
    if (target.startsWith("/")) real = ROOT;
    for (const step of target.split("/").reverse()) waiting.push(step);
  }
  return real;
}
