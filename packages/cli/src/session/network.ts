import { Connections } from "@souk/client";
import { sshOptionsFrom } from "@souk/medium";
import { transportOptions } from "../network/transport-options.ts";
import { VERSION } from "../version.ts";

/** Reaches any path or URL as the user's environment says, with one connection for each server. */
export function openConnections(terminal: {
  note(text: string): void;
  warn(text: string): void;
}): Connections {
  const { env } = process;
  return new Connections({
    transport: transportOptions(env, (text) => terminal.note(text)),
    ssh: sshOptionsFrom(env),
    software: `souk ${VERSION}`,
    control: {
      lock: { user: env.BRZ_EMAIL || env.EMAIL || undefined },
      onWarning: (message) => terminal.warn(message),
    },
  });
}
