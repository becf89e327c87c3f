import type { BodyStream } from "@souk/protocol";

/** A request's stream, watched: whether it has begun, and whether it failed. */
export class OutgoingStream {
  begun = false;
  failure: { readonly error: unknown } | undefined;
  readonly #source: BodyStream;

  constructor(source: BodyStream) {
    this.#source = source;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Uint8Array | readonly Uint8Array[]> {
    this.begun = true;
    try {
      yield* this.#source;
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}
