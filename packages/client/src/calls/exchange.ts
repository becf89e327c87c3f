import { totalLength } from "@souk/bytes";
import type { MediumRequest } from "@souk/medium";
import { type EncodedMessage, type IncomingReply, readReply } from "@souk/protocol";
import type { CallOutcome } from "./call-hooks.ts";
import type { Lease } from "./medium-pool.ts";

/** One request and its reply on a leased medium, which it gives back however it ends. */
export class Exchange {
  readonly lease: Lease;
  readonly signal: AbortSignal | undefined;
  readonly #request: MediumRequest;
  readonly #report: (outcome: CallOutcome) => void;
  readonly #started = performance.now();
  #reply: IncomingReply | undefined;
  #sent = 0;
  #received = 0;
  #over = false;

  constructor(
    lease: Lease,
    signal: AbortSignal | undefined,
    report: (outcome: CallOutcome) => void,
  ) {
    this.lease = lease;
    this.signal = signal;
    this.#report = report;
    this.#request = lease.medium.request();
    signal?.addEventListener("abort", this.abort);
  }

  /** Sends the request, and reads the reply up to its body. */
  async run(
    message: EncodedMessage,
    expected: Parameters<typeof readReply>[0],
  ): Promise<IncomingReply> {
    this.signal?.throwIfAborted();
    for await (const batch of message) {
      await this.#request.write(batch);
      this.#sent += totalLength(batch);
    }
    await this.#request.finishWriting();
    this.#reply = await readReply(expected, async () => {
      const bytes = await this.#request.read();
      this.#received += bytes?.length ?? 0;
      return bytes;
    });
    return this.#reply;
  }

  /** What to report for a failure: being aborted shows as a lost connection. */
  reasonFor(error: unknown): unknown {
    return this.signal?.aborted ? this.signal.reason : error;
  }

  /** Keeps the connection if the reply was read to its end. */
  finish(error?: unknown, reusable = true): void {
    this.#close(reusable && this.#reply?.body.ended === true, error);
  }

  readonly abort = (): void => this.#close(false, this.signal?.reason);

  #close(keep: boolean, error: unknown): void {
    if (this.#over) return;
    this.#over = true;
    this.signal?.removeEventListener("abort", this.abort);
    try {
      if (keep) this.#request.finishReading();
    } catch {
      // The medium was disconnected after the last byte came.
    }
    this.#request.abort();
    this.lease.release();
    this.#report({
      reply: this.#reply?.args,
      error,
      bytesSent: this.#sent,
      bytesReceived: this.#received,
      milliseconds: performance.now() - this.#started,
    });
  }
}
