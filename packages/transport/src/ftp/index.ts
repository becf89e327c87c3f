import { createTransport } from "../backend-transport.ts";
import type { NetworkOptions } from "../network/options.ts";
import { serverUrl } from "../network/server-url.ts";
import type { Transport } from "../transport.ts";
import type { ParsedUrl } from "../urls/url.ts";
import { FtpBackend } from "./ftp-backend.ts";

/** The files of an FTP server, at an `ftp:` URL, or at an `ftps:` one with explicit TLS. */
export function ftpTransport(url: string | ParsedUrl, options: NetworkOptions = {}): Transport {
  const server = serverUrl(url);
  return createTransport(new FtpBackend(server, options), server.path);
}
