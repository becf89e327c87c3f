import { Connections } from "@souk/client";
import { sshOptionsFrom } from "@souk/medium";
import { VERSION } from "../version.ts";

/** Reaches any path or URL as the user's environment says, with one connection for each server. */
export function openConnections(terminal: { note(text: string): void; warn(text: string): void }): Connections {
  const { env } = process;
  return new Connections({
    ssh: sshOptionsFrom(env),
    software: `souk ${VERSION}`,
    control: { lock: { user: env.BRZ_EMAIL || env.EMAIL || undefined }, onWarning: (message) => terminal.warn(message) },
  });
}
