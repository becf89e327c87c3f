import type { Readable, Writable } from "node:stream";
import { StreamPair } from "../stream-pair.ts";
import type { Connection, ConnectionHandler } from "./connection.ts";

/** What a medium knows about a connection, beyond its bytes. */
export type ConnectionDetails = Partial<
  Pick<Connection, "address" | "user" | "basePath" | "stopping">
>;

/** How long a client gets to take the last reply, once the handler has returned. */
const PARTING_MILLISECONDS = 30_000;
const LINGER_MILLISECONDS = 1000;

export function connectionOver(pair: StreamPair, details: ConnectionDetails): Connection {
  return {
    ...details,
    closed: pair.closed,
    stopping: details.stopping ?? new AbortController().signal,
    read: () => pair.read(),
    write: (chunks) => pair.write(chunks),
    destroy: () => pair.destroy(),
  };
}

/** Sends what is left, unless the client takes too long over it. */
export async function part(pair: StreamPair): Promise<void> {
  const timer = setTimeout(() => pair.destroy(), PARTING_MILLISECONDS).unref();
  await pair.end();
  clearTimeout(timer);
}

/** Closing over unread bytes resets a socket, which can take a last reply from the client. */
export async function linger(pair: StreamPair): Promise<void> {
  const timer = setTimeout(() => pair.destroy(), LINGER_MILLISECONDS);
  while (await pair.read());
  clearTimeout(timer);
}

/** Serves one connection over two streams, such as standard input and output, and closes both. */
export async function serveStreams(
  handler: ConnectionHandler,
  input: Readable,
  output: Writable,
  details: ConnectionDetails = {},
): Promise<void> {
  const pair = new StreamPair(input, output);
  try {
    await handler(connectionOver(pair, details));
    await part(pair);
  } finally {
    pair.destroy();
  }
}
