import type { Writable } from "node:stream";
import { visible } from "../safe-text.ts";

const FLUSH_AT = 64 << 10;

/** Standard output, written in large pieces and no faster than it is read. */
export class Output {
  readonly #stream: Writable & { isTTY?: boolean };
  readonly #beforeWrite: () => void;
  #pending = "";

  constructor(stream: Writable, beforeWrite: () => void) {
    // A failure reaches the writer through its callback.
    this.#stream = stream.on("error", () => {});
    this.#beforeWrite = beforeWrite;
  }

  get isTerminal(): boolean {
    return this.#stream.isTTY === true;
  }

  async text(text: string): Promise<void> {
    this.#pending += this.isTerminal ? visible(text) : text;
    if (this.isTerminal || this.#pending.length >= FLUSH_AT) await this.flush();
  }

  lines(lines: readonly string[]): Promise<void> {
    return this.text(lines.map((line) => `${line}\n`).join(""));
  }

  json(value: unknown): Promise<void> {
    return this.text(`${JSON.stringify(value, null, 2)}\n`);
  }

  /** Exactly these bytes, also on a terminal. */
  async bytes(bytes: Uint8Array): Promise<void> {
    await this.flush();
    await this.#write(bytes);
  }

  async flush(): Promise<void> {
    const text = this.#pending;
    this.#pending = "";
    if (text !== "") await this.#write(text);
  }

  #write(chunk: string | Uint8Array): Promise<void> {
    this.#beforeWrite();
    return new Promise((done, fail) =>
      this.#stream.write(chunk, (error) => (error ? fail(error) : done())),
    );
  }
}
