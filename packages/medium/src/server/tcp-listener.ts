import { once, setMaxListeners } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { SoukError } from "@souk/bytes";
import { DEFAULT_PORT, hostInUrl } from "../address.ts";
import { StreamPair } from "../stream-pair.ts";
import type { ConnectionHandler } from "./connection.ts";
import { connectionOver, part } from "./streams.ts";

export interface ListenOptions {
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** Default: 4155. With 0, a free one is chosen. */
  readonly port?: number;
  /** Told when a handler fails, or a connection cannot be accepted. The listener goes on. */
  readonly onError?: (error: unknown) => void;
}

export interface Listener {
  readonly port: number;
  /** `bzr://host:port/` */
  readonly url: string;
  /** Stops listening, and waits for the handlers. Those left after the grace time are cut off. */
  close(options?: { readonly graceMilliseconds?: number }): Promise<void>;
}

const LINGER_MILLISECONDS = 1000;

/** Closing over unread bytes resets a socket, which can take a last reply from the client. */
async function linger(pair: StreamPair): Promise<void> {
  const timer = setTimeout(() => pair.destroy(), LINGER_MILLISECONDS);
  while (await pair.read());
  clearTimeout(timer);
}

/** Runs `handler` for each TCP connection. */
export async function listenTcp(
  handler: ConnectionHandler,
  { host = "127.0.0.1", port = DEFAULT_PORT, onError = () => {} }: ListenOptions = {},
): Promise<Listener> {
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const running = new Map<StreamPair, Promise<void>>();

  async function serve(socket: Socket, pair: StreamPair): Promise<void> {
    await handler(connectionOver(pair, { address: socket.remoteAddress, stopping: stop.signal }));
    await part(pair);
    if (!stop.signal.aborted) await linger(pair);
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true, keepAlive: true }, (socket) => {
    const pair = new StreamPair(socket, socket);
    const forget = (): void => {
      pair.destroy();
      running.delete(pair);
    };
    running.set(pair, serve(socket, pair).catch(onError).finally(forget));
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const url = `bzr://${hostInUrl(host)}:${port}/`;
    const message = `cannot listen on ${url}: ${(cause as Error).message}`;
    throw new SoukError("ConnectionFailed", message, { url }, { cause });
  }
  server.on("error", onError);
  const bound = (server.address() as AddressInfo).port;
  return {
    port: bound,
    url: `bzr://${hostInUrl(host)}:${bound}/`,
    async close({ graceMilliseconds = 30_000 } = {}) {
      server.close();
      stop.abort();
      const timer = setTimeout(() => {
        for (const pair of running.keys()) pair.destroy();
      }, graceMilliseconds);
      await Promise.all(running.values());
      clearTimeout(timer);
    },
  };
}
