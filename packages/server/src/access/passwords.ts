import { createHmac, randomBytes } from "node:crypto";
import { checkLimit, MAX_CONFIG_BYTES, SoukError } from "@souk/bytes";
import { WaitingLine } from "../waiting-line.ts";

const ENTRY = /^([^:\s]+):(\$2[aby]\$(?:0[4-9]|1[0-7])\$[./A-Za-z0-9]{53})$/;
/** Hashing is slow on purpose, so a flood of guesses waits in one line, of this length at most. */
const MOST_WAITING = 100;

function readHashes(content: Uint8Array, file: string): Map<string, string> {
  checkLimit(`the size of ${file}`, content.length, MAX_CONFIG_BYTES);
  const hashes = new Map<string, string>();
  const lines = new TextDecoder().decode(content).split(/\r\n|\r|\n/);
  for (const [at, line] of lines.map((each) => each.trim()).entries()) {
    if (line === "" || line.startsWith("#")) continue;
    const [, user = "", hash] = ENTRY.exec(line) ?? [];
    if (!hash || hashes.has(user) || user.includes("\ufffd")) {
      const expected = "expected NAME:HASH in UTF-8 with a bcrypt hash, as `htpasswd -B` writes";
      const problem = hashes.has(user) ? `${user} is listed twice` : expected;
      const data = { format: "passwords", file };
      throw new SoukError("Malformed", `${file}, line ${at + 1}: ${problem}`, data);
    }
    hashes.set(user, hash);
  }
  return hashes;
}

/**
 * The `authenticate` function of `httpHandler`, for a file that `htpasswd -B` wrote. A mistake in
 * the file fails with `Malformed`, which names the line.
 */
export function passwordChecker(
  content: Uint8Array,
  file = "the passwords",
): (user: string, password: string) => Promise<boolean> {
  const hashes = readHashes(content, file);
  const [decoy] = hashes.values();
  // Every HTTP request logs in anew, so the password that last passed is known by a quick digest.
  const secret = randomBytes(32);
  const passed = new Map<string, string>();
  const line = new WaitingLine();

  return async (user, password) => {
    const digest = createHmac("sha256", secret).update(password).digest("base64");
    if (passed.get(user) === digest) return true;
    if (decoy === undefined || line.length >= MOST_WAITING) return false;
    return line.run(async () => {
      if (passed.get(user) === digest) return true;
      const { compare } = await import("bcryptjs");
      // An unknown name takes as long as a wrong password.
      const matches = (await compare(password, hashes.get(user) ?? decoy)) && hashes.has(user);
      if (matches) passed.set(user, digest);
      return matches;
    });
  };
}
