import { createTransport } from "../backend-transport.ts";
import { notSupported } from "../file-errors.ts";
import type { NetworkOptions } from "../network/options.ts";
import { serverUrl } from "../network/server-url.ts";
import type { Transport } from "../transport.ts";
import { childOf } from "../urls/paths.ts";
import type { ParsedUrl } from "../urls/url.ts";
import { HttpBackend, sessionFor } from "./http-backend.ts";
import type { RequestBody } from "./origin.ts";

export type { RequestBody };

/** The files of a plain web server, read-only, at an `http:` or `https:` URL. */
export function httpTransport(url: string | ParsedUrl, options: NetworkOptions = {}): Transport {
  const server = serverUrl(url);
  return createTransport(new HttpBackend(server, sessionFor(server, options)), server.path);
}

/** Sends one smart request. The body of a successful reply must be read; any other has none. */
export type HttpPoster = (
  body: RequestBody,
  signal?: AbortSignal,
) => Promise<{ status: number; body: AsyncIterable<Uint8Array> }>;

/**
 * Posts to `.bzr/smart` below an HTTP transport, with its connections and its login. A request is
 * sent again only for a challenge or a redirect. With `prompt: false`, nobody is asked for a login.
 */
export function httpPoster(
  transport: Transport,
  { prompt = true }: { prompt?: boolean } = {},
): HttpPoster {
  const { backend, folder } = transport;
  if (!(backend instanceof HttpBackend)) throw notSupported("HTTP requests", transport.url);
  const url = backend.address(childOf(folder, ".bzr/smart"));
  const headers = { "content-type": "application/octet-stream" };
  return async (body, signal) => {
    const reply = await backend.session.send({
      method: "POST",
      url,
      headers,
      body,
      signal,
      prompt,
    });
    if (reply.ok) return { status: reply.status, body: reply.body() };
    await reply.discard();
    return { status: reply.status, body: (async function* () {})() };
  };
}
