/** Runs pieces of work one after another, in the order in which they came. */
export class WaitingLine {
  /** The pieces that are running or waiting. */
  length = 0;
  #last: Promise<unknown> = Promise.resolve();

  run<T>(work: () => Promise<T>): Promise<T> {
    this.length++;
    const turn = this.#last.then(work).finally(() => this.length--);
    // Neither a failure nor a large result is kept for the next in line.
    this.#last = turn.then(
      () => {},
      () => {},
    );
    return turn;
  }
}
