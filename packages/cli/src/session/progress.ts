import type { WriteStream } from "node:tty";
import { visible } from "../safe-text.ts";

const SPINNER = "|/-\\";
const REDRAW_MILLISECONDS = 200;

/** One line on a terminal that says what long work is doing. Elsewhere it shows nothing. */
export class Progress {
  readonly #terminal: WriteStream | undefined;
  #timer: NodeJS.Timeout | undefined;
  #label = "";
  #turn = 0;
  #shown = false;

  constructor(stream: WriteStream | undefined) {
    this.#terminal = stream?.isTTY ? stream : undefined;
  }

  /** The line appears after a moment, so quick work never flickers. */
  show(label: string): void {
    this.#label = label;
    if (this.#terminal)
      this.#timer ??= setInterval(() => this.#draw(), REDRAW_MILLISECONDS).unref();
  }

  /** Removes the line until `show` is called again. */
  clear(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    if (this.#shown) this.#terminal?.write("\r\x1b[K");
    this.#shown = false;
  }

  #draw(): void {
    const line = `${SPINNER[this.#turn++ % SPINNER.length]} ${visible(this.#label)}`;
    this.#terminal?.write(`\r${line.slice(0, (this.#terminal.columns || 80) - 1)}\x1b[K`);
    this.#shown = true;
  }
}
