import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { run } from "../commands.ts";
import { scratch } from "../scratch.ts";
import { freePort, type RunningServer, startServer } from "../servers.ts";

export interface SshServer extends RunningServer {
  user: string;
  /** A home folder whose `.ssh` holds `id_ed25519` and `known_hosts`. */
  home: string;
  keyFile: string;
  knownHostsFile: string;
  authorizedKeysFile: string;
  /** Options with which `ssh` logs in, reading none of the user's files. */
  sshArguments: string[];
}

export interface SshdOptions {
  /** Lines for `sshd_config`, which win over the defaults. */
  config?: string;
  /** What stands before the key in `authorized_keys`, such as `command="…"`. */
  keyOptions?: string;
  /** Arguments for the SFTP server, such as `-d FOLDER`. */
  sftpArguments?: string;
}

/** OpenSSH for the current user, with keys of its own. Needs `openssh-server`. */
export async function startSshd(options: SshdOptions = {}): Promise<SshServer> {
  const [home, port] = [scratch(), await freePort()];
  const inside = (name: string): string => join(home, ".ssh", name);
  mkdirSync(inside(""));
  const newKey = async (name: string): Promise<string> => {
    await run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", inside(name)]);
    return readFileSync(inside(`${name}.pub`), "utf8");
  };
  const [keyFile, knownHostsFile] = [inside("id_ed25519"), inside("known_hosts")];
  const authorizedKeysFile = inside("authorized_keys");
  writeFileSync(knownHostsFile, `[127.0.0.1]:${port} ${await newKey("host_key")}`);
  writeFileSync(authorizedKeysFile, `${options.keyOptions ?? ""} ${await newKey("id_ed25519")}`);
  const config = `${options.config ?? ""}
    ListenAddress 127.0.0.1:${port}
    HostKey ${inside("host_key")}
    AuthorizedKeysFile ${authorizedKeysFile}
    PidFile none
    StrictModes no
    UsePAM no
    PermitUserRC no
    PasswordAuthentication no
    KbdInteractiveAuthentication no
    Subsystem sftp internal-sftp ${options.sftpArguments ?? ""}\n`;
  writeFileSync(inside("sshd_config"), config);
  // Started by root, sshd wants the folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true });
  const server = await startServer(
    "/usr/sbin/sshd",
    ["-D", "-e", "-f", inside("sshd_config")],
    port,
  );
  const settings = [`UserKnownHostsFile=${knownHostsFile}`, "IdentitiesOnly=yes", "BatchMode=yes"];
  const sshArguments = [
    "-F",
    "/dev/null",
    "-i",
    keyFile,
    ...settings.flatMap((one) => ["-o", one]),
  ];
  const { username: user } = userInfo();
  return { ...server, user, home, keyFile, knownHostsFile, authorizedKeysFile, sshArguments };
}
