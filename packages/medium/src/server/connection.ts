/** The server's end of one conversation: a socket, a pair of pipes, or one HTTP request. */
export interface Connection {
  /** The client's IP address, where the medium has one. */
  readonly address?: string;
  /** Who the client is, where the medium knows. */
  readonly user?: string;
  /** The path that the paths in requests are relative to, URL-escaped. HTTP sets it. */
  readonly basePath?: string;
  /** Aborted once the client is gone, or `destroy` is called. */
  readonly closed: AbortSignal;
  /** Aborted when the server is stopping: finish the request under way, and return. */
  readonly stopping: AbortSignal;
  /** The next bytes, or `undefined` at their end. Little is read ahead of the caller. */
  read(): Promise<Uint8Array | undefined>;
  /** Resolves when there is room for more. Fails with `ConnectionLost`. */
  write(chunks: readonly Uint8Array[]): Promise<void>;
  /** Where the medium can ask who the client is: makes the reply do so. Call it before `write`. */
  demandUser?(): void;
  /** Cuts the connection, dropping what is not sent yet. Waiting reads end and writes fail. */
  destroy(): void;
}

/** Serves one connection. When it returns, what it wrote is sent and the connection is closed. */
export type ConnectionHandler = (connection: Connection) => Promise<void>;
