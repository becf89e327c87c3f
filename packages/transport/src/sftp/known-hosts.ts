import { createHash, createHmac } from "node:crypto";

interface KnownKey {
  readonly type: string;
  /** In base 64. */
  readonly key: string;
  readonly revoked: boolean;
}

/** `*` and `?` patterns, without the backtracking of a regular expression. */
function fits(pattern: string, name: string): boolean {
  let [p, n, star, mark] = [0, 0, -1, 0];
  while (n < name.length) {
    if (pattern[p] === "*") [star, mark] = [p++, n];
    else if (pattern[p] === "?" || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (star < 0) return false;
    else [p, n] = [star + 1, ++mark];
  }
  return /^\**$/.test(pattern.slice(p));
}

function names(field: string, name: string): boolean {
  if (field.startsWith("|1|")) {
    const [salt = "", hash] = field.slice(3).split("|");
    return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  }
  const matching = field
    .toLowerCase()
    .split(",")
    .filter((pattern) => fits(pattern.replace(/^!/, ""), name));
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith("!"));
}

/** What OpenSSH's `known_hosts` says of one server. Lines that it cannot read say nothing. */
export class KnownHost {
  readonly #name: string;
  readonly #keys: KnownKey[] = [];

  constructor(knownHosts: string, host: string, port: number) {
    this.#name = port === 22 ? host : `[${host}]:${port}`;
    for (const line of knownHosts.split(/[\r\n]+/)) {
      const fields = line.trim().split(/\s+/);
      const marker = fields[0]?.startsWith("@") ? fields.shift() : undefined;
      const [hosts = "#", type, key] = fields;
      if (hosts.startsWith("#") || !type || !key || (marker && marker !== "@revoked")) continue;
      if (names(hosts, this.#name)) this.#keys.push({ type, key, revoked: marker !== undefined });
    }
  }

  /** The signature algorithms of the known keys, so that the server shows one that can be checked. */
  get algorithms(): string[] {
    const types = this.#keys.filter(({ revoked }) => !revoked).map(({ type }) => type);
    return [...new Set(types)]
      .flatMap((type) => (type === "ssh-rsa" ? ["rsa-sha2-512", "rsa-sha2-256", type] : type))
      .filter((type) =>
        /^(ssh-(ed25519|rsa)|rsa-sha2-\d+|ecdsa-sha2-nistp(256|384|521))$/.test(type),
      );
  }

  /** Why the server that shows this key is not trusted, or `undefined` where it is. */
  objectionTo(key: Uint8Array): string | undefined {
    const same = this.#keys.filter((known) => known.key === Buffer.from(key).toString("base64"));
    const shown = `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
    if (same.some(({ revoked }) => revoked)) return `its host key, ${shown}, is revoked`;
    if (same.length > 0) return undefined;
    if (this.#keys.some(({ revoked }) => !revoked)) {
      return `its host key, ${shown}, differs from the one in known_hosts: somebody may be intercepting the connection`;
    }
    return `its host key, ${shown}, is not in known_hosts: connect once with ssh to check it and add it`;
  }
}
