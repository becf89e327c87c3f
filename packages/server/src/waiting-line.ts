/** How long in all a stream may wait for its reader and still keep its place. */
const PATIENCE_MILLISECONDS = 500;

/** Lets a few pieces of work run at once, and the others wait in the order in which they came. */
export class WaitingLine {
  #running = 0;
  readonly #waiting: (() => void)[] = [];

  constructor(private readonly width = 1) {}

  /** The pieces that are running or waiting. */
  get length(): number {
    return this.#running + this.#waiting.length;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const leave = await this.#enter();
    try {
      return await work();
    } finally {
      leave();
    }
  }

  /** Reads a stream in its turn. With a slow reader it goes on, but gives its place to the next. */
  async *stream<T>(items: AsyncIterable<T>, signal: AbortSignal): AsyncIterable<T> {
    const leave = await this.#enter();
    let patience = PATIENCE_MILLISECONDS;
    let timer: NodeJS.Timeout | undefined;
    try {
      signal.throwIfAborted();
      for await (const item of items) {
        const handedOver = performance.now();
        if (patience > 0) timer = setTimeout(leave, patience);
        yield item;
        clearTimeout(timer);
        patience -= performance.now() - handedOver;
        if (patience <= 0) leave();
      }
    } finally {
      clearTimeout(timer);
      leave();
    }
  }

  /** Gives the function that frees the place, which may be called more than once. */
  async #enter(): Promise<() => void> {
    if (this.#running < this.width) this.#running++;
    else await new Promise<void>((admit) => this.#waiting.push(admit));
    let hasLeft = false;
    return () => {
      if (hasLeft) return;
      hasLeft = true;
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    };
  }
}
