import { type ByteString, decodeText, SoukError } from "@souk/bytes";
import sax, { type QualifiedTag } from "sax";
import { quoted } from "../network/failures.ts";
import type { FileStat } from "../transport.ts";
import { unescapePath } from "../urls/escaping.ts";

/** One file or folder of a PROPFIND reply. */
export interface Resource {
  /** Unescaped, with no slash at either end. */
  readonly path: ByteString;
  readonly stat: FileStat;
}

const DEEPEST = 32;

function resourceOf(fields: ReadonlyMap<string, string>): Resource[] {
  const href = fields.get("href");
  if (!href || fields.has("failed")) return [];
  const path = unescapePath(href.replace(/^\w+:\/\/[^/]*/, ""))
    .split("/")
    .filter(Boolean)
    .join("/");
  const stat: FileStat = {
    kind: fields.has("collection") ? "directory" : "file",
    size: Number(/^\d{1,15}$/.exec(fields.get("getcontentlength") ?? "")?.[0] ?? 0),
    modified: Date.parse(fields.get("getlastmodified") ?? "") || undefined,
  };
  return [{ path: path as ByteString, stat }];
}

/** The resources of a `multistatus` document (RFC 4918), whatever prefixes it uses. */
export function parseMultistatus(bytes: Uint8Array, file: string): Resource[] {
  const fail = (problem: string): never => {
    const message = `bad WebDAV reply for ${file}: ${quoted(problem)}`;
    throw new SoukError("Malformed", message, { format: "multistatus", file });
  };
  const resources: Resource[] = [];
  const open: string[] = [];
  const fields = new Map<string, string>();
  let text = "";
  let ended = false;
  const parser = sax.parser(true, { xmlns: true });
  parser.onerror = (error) => fail(error.message);
  parser.ontext = parser.oncdata = (more) => {
    text += more;
  };
  parser.onopentag = (tag) => {
    const { uri, local } = tag as QualifiedTag;
    if (open.push(uri === "DAV:" ? local : "") > DEEPEST) fail("it is nested too deeply");
    if (open[0] !== "multistatus") fail("it is not a multistatus");
    text = "";
  };
  parser.onclosetag = () => {
    const name = open.pop() ?? "";
    ended = open.length === 0;
    if (open.length === 1) {
      resources.push(...resourceOf(fields));
      fields.clear();
    } else if (name === "status" && open.length === 2 && / 404\b/.test(text))
      fields.set("failed", "");
    else if (!fields.get(name)) fields.set(name, text.trim());
  };
  try {
    parser.write(decodeText(bytes)).close();
  } catch (error) {
    // The parser has errors of its own for such things as a character reference out of range.
    throw error instanceof SoukError ? error : fail(String(error));
  }
  return ended ? resources : fail("it is empty");
}
