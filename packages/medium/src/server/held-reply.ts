import type { ServerResponse } from "node:http";
import { totalLength } from "@souk/bytes";
import { connectionLost, type StreamPair } from "../stream-pair.ts";

const HELD_BYTES = 256 << 10;
const HELD_MILLISECONDS = 250;

/**
 * Holds a small reply until it is whole, to send it with its length. `brz` never reads the end of a
 * chunked reply, takes it for the start of the next, and then sends that request a second time. So
 * a reply that is too large or too slow to hold is the last on its socket.
 */
export class HeldReply {
  #held: Uint8Array[] | undefined = [];
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly response: ServerResponse,
    private readonly pair: StreamPair,
  ) {}

  async write(chunks: readonly Uint8Array[]): Promise<void> {
    if (!this.#held) return this.pair.write(chunks);
    if (this.pair.closed.aborted) throw connectionLost();
    for (const chunk of chunks) this.#held.push(chunk);
    this.#bytes += totalLength(chunks);
    if (this.#bytes > HELD_BYTES) return this.#release("Connection", "close");
    // If this write fails, so does the next.
    this.#timer ??= setTimeout(
      () => this.#release("Connection", "close").catch(() => {}),
      HELD_MILLISECONDS,
    );
  }

  /** Sends what is still held. The client may be gone. */
  finish(): void {
    this.#release("Content-Length", this.#bytes).catch(() => {});
  }

  /** Drops what is still held. */
  abandon(): void {
    clearTimeout(this.#timer);
    this.#held = undefined;
  }

  async #release(header: string, value: string | number): Promise<void> {
    const held = this.#held;
    this.abandon();
    if (!held) return;
    this.response.setHeader(header, value);
    await this.pair.write(held);
  }
}
