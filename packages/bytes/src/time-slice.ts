const SLICE_MILLISECONDS = 4;

/**
 * Keeps long work from holding up other requests. In a loop, write
 * `if (slice.isOver) await slice.pause()`.
 */
export class TimeSlice {
  #end = performance.now() + SLICE_MILLISECONDS;

  /** `signal` is checked at each pause. */
  constructor(private readonly signal?: AbortSignal) {}

  get isOver(): boolean {
    return performance.now() >= this.#end;
  }

  /** Lets the event loop turn once, and starts a new slice. */
  async pause(): Promise<void> {
    await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
    this.signal?.throwIfAborted();
    this.#end = performance.now() + SLICE_MILLISECONDS;
  }
}
