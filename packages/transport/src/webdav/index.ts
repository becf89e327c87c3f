import { createTransport } from "../backend-transport.ts";
import { sessionFor } from "../http/http-backend.ts";
import type { NetworkOptions } from "../network/options.ts";
import { serverUrl } from "../network/server-url.ts";
import type { Transport } from "../transport.ts";
import type { ParsedUrl } from "../urls/url.ts";
import { WebdavBackend } from "./webdav-backend.ts";

/** The files of a WebDAV server, at an `http+webdav:` or `https+webdav:` URL. */
export function webdavTransport(url: string | ParsedUrl, options: NetworkOptions = {}): Transport {
  const server = serverUrl(url);
  return createTransport(new WebdavBackend(server, sessionFor(server, options)), server.path);
}
