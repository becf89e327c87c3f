import type { Readable, Writable } from "node:stream";
import { SoukError } from "@souk/bytes";

export function connectionLost(cause?: unknown): SoukError<"ConnectionLost"> {
  const reason = cause instanceof Error ? `: ${cause.message}` : "";
  return new SoukError("ConnectionLost", `the connection was lost${reason}`, {}, { cause });
}

/** Two Node streams, or one socket twice, read and written through promises with back pressure. */
export class StreamPair {
  readonly #input: Readable;
  readonly #output: Writable;
  readonly #closed = new AbortController();
  #waiting: (() => void)[] = [];
  #failure: unknown;
  #destroyed = false;

  constructor(input: Readable, output: Writable) {
    this.#input = input;
    this.#output = output;
    const wake = (): void => this.#wake();
    const fail = (error: unknown): void => {
      this.#failure ??= error;
      wake();
    };
    input.on("readable", wake).on("end", wake).on("close", wake).on("error", fail);
    output.on("drain", wake).on("finish", wake);
    output.on("close", () => this.#close());
    output.on("error", (error) => {
      fail(error);
      this.#close();
    });
  }

  /** Aborted once nothing more can be written. */
  get closed(): AbortSignal {
    return this.#closed.signal;
  }

  /** Whether the peer has said nothing and can still be written to. */
  get quiet(): boolean {
    const input = this.#input;
    return !this.closed.aborted && input.readable && input.readableLength === 0;
  }

  async read(): Promise<Uint8Array | undefined> {
    for (;;) {
      if (this.#destroyed) return undefined;
      const chunk: Uint8Array | null = this.#input.read();
      if (chunk) return chunk;
      if (this.#input.destroyed || this.#input.readableEnded) return undefined;
      await this.#change();
    }
  }

  async write(chunks: readonly Uint8Array[]): Promise<void> {
    const output = this.#output;
    if (this.closed.aborted || output.writableEnded) throw connectionLost(this.#failure);
    output.cork();
    for (const chunk of chunks) if (chunk.length > 0) output.write(chunk);
    output.uncork();
    while (output.writableNeedDrain && !this.closed.aborted) await this.#change();
    if (this.closed.aborted || output.destroyed) throw connectionLost(this.#failure);
  }

  /** Ends the output, and waits until what was written has left or cannot. */
  async end(): Promise<void> {
    if (this.closed.aborted) return;
    let sent = false;
    this.#output.end(() => {
      sent = true;
      this.#wake();
    });
    while (!sent && !this.closed.aborted) await this.#change();
  }

  destroy(): void {
    this.#destroyed = true;
    this.#input.destroy();
    this.#output.destroy();
    this.#close();
  }

  #close(): void {
    if (!this.closed.aborted) this.#closed.abort(connectionLost(this.#failure));
    this.#wake();
  }

  #change(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
