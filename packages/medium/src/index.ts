export { DEFAULT_PORT } from "./address.ts";
export type { Connection, ConnectionHandler } from "./server/connection.ts";
export { type ConnectionDetails, serveStreams } from "./server/streams.ts";
export { type Listener, type ListenOptions, listenTcp } from "./server/tcp-listener.ts";
