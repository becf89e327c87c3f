import { type Medium, type SshOptions, sshMedium, tcpMedium } from "@souk/medium";
import type { ParsedUrl } from "@souk/transport";

/** Makes a medium to the server that a URL names. It should not connect yet. */
export type MediumScheme = (url: ParsedUrl) => Medium;

/** The smart schemes that have a connection of their own. HTTP's belongs to its transport. */
export function builtInMediums(ssh: SshOptions | undefined): Record<string, MediumScheme> {
  return { bzr: tcpMedium, "bzr-v2": tcpMedium, "bzr+ssh": (url) => sshMedium(url, ssh) };
}
