import { createServer, type Socket } from "node:net";
import { DEFAULT_PORT } from "../address.ts";
import { StreamPair } from "../stream-pair.ts";
import type { ConnectionHandler } from "./connection.ts";
import { type Listener, type ListenOptions, listen, Work } from "./listener.ts";
import { connectionOver, linger, part } from "./streams.ts";

/** Runs `handler` for each TCP connection, on port 4155 unless told otherwise. */
export function listenTcp(
  handler: ConnectionHandler,
  options: ListenOptions = {},
): Promise<Listener> {
  const work = new Work();
  const { stopping } = work;

  async function serve(socket: Socket): Promise<void> {
    const pair = new StreamPair(socket, socket);
    try {
      await handler(connectionOver(pair, { address: socket.remoteAddress, stopping }));
      await part(pair);
      if (!stopping.aborted) await linger(pair);
    } catch (error) {
      options.onError?.(error);
    } finally {
      pair.destroy();
    }
  }

  const settings = { allowHalfOpen: true, noDelay: true, keepAlive: true };
  const server = createServer(settings, (socket) => work.add(serve(socket)));
  return listen(server, work, "bzr", { ...options, port: options.port ?? DEFAULT_PORT });
}
