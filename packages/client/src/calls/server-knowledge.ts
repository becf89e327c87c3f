import { type ByteString, decodeText, encodeText, quoteBytes, SoukError } from "@souk/bytes";
import { errorFromWire, type ProtocolVersion, type ReplyHead, type Verb } from "@souk/protocol";

/** How a server of an older version starts to refuse a newer request. */
const OLDER_REPLIES = ["error\x01", "bzr response 2\n"];

/** What calls have shown of a server: its version of the protocol, its name and its verbs. */
export class ServerKnowledge {
  /** The newest version that it has not refused. */
  version: ProtocolVersion;
  software: string | undefined;
  readonly verbs = new Map<string, boolean>();
  readonly #url: string;
  #hasReplied = false;

  constructor(url: string, version: ProtocolVersion) {
    this.#url = url;
    this.version = version;
  }

  /** Fails with `UnknownVerb`, as the server would, where asking is known to be in vain. */
  require(name: string, verb: Verb): void {
    const needed = verb.needsVersion3 ? 3 : verb.replyBody === "stream" ? 2 : 1;
    if (this.version < needed) this.verbs.set(name, false);
    if (this.verbs.get(name) === false)
      throw errorFromWire(["UnknownMethod", name].map(encodeText));
  }

  noteReply(name: string, { headers, failed, args }: ReplyHead): void {
    const software = headers.get(encodeText("Software version"));
    if (typeof software === "string") this.software = decodeText(software);
    this.#hasReplied = true;
    this.verbs.set(name, !failed || args[0] !== "UnknownMethod");
  }

  /** Lowers the version and passes the error on, or says that this is no smart server. */
  stepDown(tried: ProtocolVersion, error: SoukError<"UnexpectedVersion">): SoukError {
    const { received } = error.data;
    const older = OLDER_REPLIES.some((start) => start.startsWith(received.slice(0, start.length)));
    if (!older || tried === 1 || this.#hasReplied) return this.#notASmartServer(received);
    this.version = Math.min(this.version, tried - 1) as ProtocolVersion;
    return error;
  }

  #notASmartServer(received: ByteString): SoukError {
    const url = this.#url;
    const hint = url.startsWith("bzr+ssh:")
      ? "the remote shell prints something when it starts, such as a banner, and must not"
      : "it is not a Bazaar smart server";
    const message = `${url} sent ${quoteBytes(received, 80)} instead of a reply: ${hint}`;
    return new SoukError("ConnectionFailed", message, { url });
  }
}
