import { createHash } from "node:crypto";
import { encodeText } from "@souk/bytes";
import type { Credentials } from "../network/options.ts";
import { randomName } from "../random-name.ts";

/** One way of logging in that a server offers. Its strings hold the header's bytes. */
export interface Challenge {
  readonly scheme: string;
  readonly parameters: Map<string, string>;
}

/** Makes the `Authorization` header of one request. */
export type Signer = (method: string, path: string) => string;

const ITEM = /([\w!#$%&'*+.^`|~-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;
/** Weakest first. */
const HASHES = new Map([
  ["MD5", "md5"],
  ["SHA-256", "sha256"],
  ["SHA-512-256", "sha512-256"],
]);

function algorithmOf({ parameters }: Challenge): string {
  return (parameters.get("algorithm") ?? "MD5").toUpperCase().replace(/-SESS$/, "");
}

function strength(challenge: Challenge): number {
  if (challenge.scheme !== "digest") return challenge.scheme === "basic" ? 1 : 0;
  const qualities = challenge.parameters.get("qop")?.split(/\s*,\s*/) ?? ["auth"];
  const rank = [...HASHES.keys()].indexOf(algorithmOf(challenge));
  return rank >= 0 && qualities.includes("auth") ? rank + 2 : 0;
}

/** The strongest challenge of a `WWW-Authenticate` header that we can answer. */
export function bestChallenge(header: string): Challenge | undefined {
  const challenges: Challenge[] = [];
  for (const [, name = "", inQuotes, bare] of header.matchAll(ITEM)) {
    const value = inQuotes?.replace(/\\(.)/g, "$1") ?? bare;
    if (value === undefined) challenges.push({ scheme: name.toLowerCase(), parameters: new Map() });
    else challenges.at(-1)?.parameters.set(name.toLowerCase(), value);
  }
  return challenges.filter(strength).sort((a, b) => strength(b) - strength(a))[0];
}

/** Digest is RFC 7616, and also its older form without `qop`. */
export function signer(
  challenge: Challenge,
  { user, password }: Required<Credentials>,
  cnonce: string = randomName(24),
): Signer {
  if (challenge.scheme === "basic") return () => `Basic ${btoa(encodeText(`${user}:${password}`))}`;
  const {
    realm = "",
    nonce = "",
    qop,
    opaque,
    algorithm,
  } = Object.fromEntries(challenge.parameters);
  const hash = (...parts: string[]): string =>
    createHash(HASHES.get(algorithmOf(challenge)) ?? "md5")
      .update(parts.join(":"), "latin1")
      .digest("hex");
  const username = encodeText(user);
  const secret = hash(username, realm, encodeText(password));
  const key = /-sess$/i.test(algorithm ?? "") ? hash(secret, nonce, cnonce) : secret;
  let count = 0;
  return (method, uri) => {
    const nc = (++count).toString(16).padStart(8, "0");
    const response = hash(key, nonce, ...(qop ? [nc, cnonce, "auth"] : []), hash(method, uri));
    const strings = Object.entries({
      username,
      realm,
      nonce,
      uri,
      response,
      opaque,
      cnonce: qop && cnonce,
    })
      .filter((pair): pair is [string, string] => pair[1] !== undefined)
      .map(([name, value]) => `${name}="${value.replace(/["\\]/g, "\\$&")}"`);
    if (algorithm) strings.push(`algorithm=${algorithm}`);
    if (qop) strings.push("qop=auth", `nc=${nc}`);
    return `Digest ${strings.join(", ")}`;
  };
}
