import { openSync, writeSync } from "node:fs";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { ReadStream } from "node:tty";
import type { CredentialRequest, Credentials } from "@souk/transport";
import { visible } from "../safe-text.ts";

/** The terminal itself, since standard input and output may be pipes. */
function openTerminal(): number | undefined {
  try {
    return process.stderr.isTTY || process.stdin.isTTY ? openSync("/dev/tty", "r+") : undefined;
  } catch {
    return undefined;
  }
}

async function ask(question: string, echo: boolean): Promise<string | undefined> {
  const terminal = openTerminal();
  if (terminal === undefined) return undefined;
  const input = new ReadStream(terminal);
  const output = new Writable({
    write(chunk, _, done) {
      if (echo) writeSync(terminal, chunk);
      done();
    },
  });
  const lines = createInterface({ input, output, terminal: true, prompt: visible(question) });
  if (echo) lines.prompt();
  else writeSync(terminal, visible(question));
  const answer = await new Promise<string | undefined>((done) => {
    lines.once("line", done).once("close", () => done(undefined));
  });
  lines.close();
  if (!echo) writeSync(terminal, "\n");
  input.destroy();
  return answer;
}

/** Asks at the terminal. Without one, or on Ctrl-C or Ctrl-D, there is no login. */
export async function promptForLogin(request: CredentialRequest): Promise<Credentials | undefined> {
  const { scheme, host, realm, key } = request;
  const place = `${scheme}://${host}${realm ? ` (${JSON.stringify(realm)})` : ""}`;
  const user = request.user ?? (await ask(`User name for ${place}: `, true));
  if (!user) return undefined;
  const password = await ask(
    key ? `Passphrase for ${key}: ` : `Password for ${user} at ${place}: `,
    false,
  );
  return password === undefined ? undefined : { user, password };
}
