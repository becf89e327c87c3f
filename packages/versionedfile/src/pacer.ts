const TURN_MILLISECONDS = 6;

/** Lets long work share the event loop: in its loop, `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  #turnEnds = performance.now() + TURN_MILLISECONDS;

  /** Whether the work has had its turn. */
  get due(): boolean {
    return performance.now() > this.#turnEnds;
  }

  /** Resolves once waiting I/O has been handled. */
  async pause(): Promise<void> {
    await new Promise((resume) => setImmediate(resume));
    this.#turnEnds = performance.now() + TURN_MILLISECONDS;
  }
}
