import { chmodSync } from "node:fs";
import { dirname } from "node:path";
import { run } from "../commands.ts";
import { scratch } from "../scratch.ts";
import { type RunningServer, startServer } from "../servers.ts";

const NOBODY = "65534";

/** Starts a server that must not run as root. Under root, `folders` are handed to nobody first. */
export async function startUnprivileged(
  command: string,
  args: string[],
  port: number,
  folders: string[],
): Promise<RunningServer> {
  if (process.getuid?.() !== 0) return startServer(command, args, port);
  chmodSync(dirname(scratch()), 0o711);
  for (const folder of folders) {
    if (dirname(folder).startsWith(dirname(scratch()))) chmodSync(dirname(folder), 0o711);
  }
  await run("chown", ["-R", `${NOBODY}:${NOBODY}`, ...folders]);
  const identity = ["--reuid", NOBODY, "--regid", NOBODY, "--clear-groups"];
  return startServer("setpriv", [...identity, command, ...args], port);
}
