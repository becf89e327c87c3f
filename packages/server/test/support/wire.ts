import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { bytesOf } from "@souk/bytes";
import { encodeRequest, readReply, VERBS } from "@souk/protocol";

export interface Answer {
  failed: boolean;
  args: unknown[];
  chunks: Buffer[];
  body: Buffer;
  streamError?: unknown[];
}

export type Body = string | Uint8Array | Uint8Array[];

/** A client that sends tuples as they are given, right or wrong. Strings are bytes. */
export class Wire {
  readonly #input: AsyncIterator<Buffer>;

  private constructor(readonly socket: Socket) {
    this.#input = socket.on("error", () => {})[Symbol.asyncIterator]();
  }

  static async to(port: number, localAddress?: string): Promise<Wire> {
    const socket = connect({ port, host: "127.0.0.1", localAddress, noDelay: true });
    await once(socket, "connect");
    return new Wire(socket);
  }

  read = async (): Promise<Buffer | undefined> =>
    (await this.#input.next().catch(() => ({ value: undefined }))).value;

  /** All that the server sends until it closes. */
  async rest(): Promise<string> {
    let text = "";
    for (let bytes = await this.read(); bytes; bytes = await this.read())
      text += bytes.toString("latin1");
    return text;
  }

  async ask(
    verb: string,
    args: unknown[] = [],
    body?: Body,
    version: 1 | 2 | 3 = 3,
  ): Promise<Answer> {
    this.socket.write(await requestBytes(verb, args, body, version));
    return this.reply(verb, version);
  }

  async reply(verb: string, version: 1 | 2 | 3 = 3): Promise<Answer> {
    const kind = verb in VERBS ? (VERBS[verb].replyBody ?? "none") : "none";
    const translate = (error) => Object.assign(new Error("the stream failed"), { error });
    const reply = await readReply(
      { version, body: version === 3 ? "stream" : kind, translate },
      this.read,
    );
    const chunks: Buffer[] = [];
    let streamError: unknown[] | undefined;
    try {
      for await (const batch of reply.body.chunks())
        for (const chunk of batch) chunks.push(Buffer.from(chunk));
    } catch (failure) {
      streamError = failure.error ?? [failure.code];
    }
    return {
      failed: reply.failed,
      args: [...reply.args],
      chunks,
      body: Buffer.concat(chunks),
      streamError,
    };
  }
}

export async function requestBytes(
  verb: string,
  args: unknown[],
  given?: Body,
  version: 1 | 2 | 3 = 3,
): Promise<Buffer> {
  const body = Array.isArray(given)
    ? { stream: given }
    : typeof given === "string"
      ? bytesOf(given)
      : given;
  const parts: Uint8Array[] = [];
  for await (const batch of encodeRequest({ verb, args, body } as never, { version }))
    parts.push(...batch);
  return Buffer.concat(parts);
}
