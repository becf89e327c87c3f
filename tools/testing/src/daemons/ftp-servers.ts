import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../scratch.ts";
import { freePort, type RunningServer, startServer } from "../servers.ts";
import { type Certificate, makeCertificate } from "./certificate.ts";
import { startUnprivileged } from "./unprivileged.ts";

export interface FtpServer extends RunningServer {
  /** Leads to the served folder, and holds the login. */
  url: string;
  certificate?: Certificate;
}

/** vsftpd, writable by `anonymous`. Under root the folder is handed to nobody. Needs `vsftpd`. */
export async function startVsftpd(root: string, { tls = false } = {}): Promise<FtpServer> {
  const [home, port] = [scratch(), await freePort()];
  const certificate = tls ? await makeCertificate(home) : undefined;
  const secure = `ssl_enable=YES allow_anon_ssl=YES force_anon_logins_ssl=YES force_anon_data_ssl=YES
    rsa_cert_file=${certificate?.certificateFile} rsa_private_key_file=${certificate?.keyFile}`;
  const settings = `listen=YES listen_address=127.0.0.1 listen_port=${port} background=NO
    run_as_launching_user=YES seccomp_sandbox=NO anonymous_enable=YES anon_root=${root}
    write_enable=YES anon_upload_enable=YES anon_mkdir_write_enable=YES anon_other_write_enable=YES
    anon_world_readable_only=NO anon_umask=022 ${tls ? secure : ""}`;
  const file = join(home, "vsftpd.conf");
  writeFileSync(file, `${settings.trim().split(/\s+/).join("\n")}\n`);
  const server = await startUnprivileged("/usr/sbin/vsftpd", [file], port, [home, root]);
  return { ...server, certificate, url: `${tls ? "ftps" : "ftp"}://127.0.0.1:${port}${root}/` };
}

const PYFTPDLIB = `
import logging, sys
from pyftpdlib import authorizers, handlers, servers
logging.basicConfig(level=logging.WARNING)
class Handler(handlers.FTPHandler):
    authorizer = authorizers.DummyAuthorizer()
    auth_failed_timeout = 0
Handler.authorizer.add_user("ann", "s3cret", sys.argv[1], perm="elradfmwMT")
exec(sys.argv[3])
servers.FTPServer(("127.0.0.1", int(sys.argv[2])), Handler).serve_forever()
`;

/** pyftpdlib, for `ann` with `s3cret`. `patch` is Python that may change `Handler`. */
export async function startPyftpdlib(root: string, patch = ""): Promise<FtpServer> {
  const port = await freePort();
  const args = ["-c", PYFTPDLIB, root, String(port), patch];
  const server = await startServer("/usr/bin/python3", args, port);
  return { ...server, url: `ftp://ann:s3cret@127.0.0.1:${port}/` };
}
