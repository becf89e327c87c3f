import type { Writable } from "node:stream";

const FLUSH_AT = 64 << 10;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/** Text whose control characters are spelt out, so that a history cannot drive a terminal. */
export function visible(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(CONTROL, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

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
