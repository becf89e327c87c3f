import { chmodSync, mkdtempSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { SshServer } from "@souk/testing";
import { localTransport, type NetworkOptions, openTransport } from "../../src/index.ts";

/** A new folder below a served one, and transports to it through the server and directly. */
export async function servedFolder(root: string, url: string, options: NetworkOptions = {}) {
  const folder = mkdtempSync(join(root, "t"));
  chmodSync(folder, 0o777);
  const transport = await openTransport(url + basename(folder), options);
  return { transport, folder, direct: localTransport(folder) };
}

export function sshOptions(server: SshServer): NetworkOptions {
  const keys = [{ name: "test", content: readFileSync(server.keyFile) }];
  return {
    ssh: () => ({
      knownHosts: readFileSync(server.knownHostsFile, "utf8"),
      keys,
      user: server.user,
    }),
  };
}
