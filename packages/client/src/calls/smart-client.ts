import { type ByteString, encodeText, hasCode, quoteBytes, SoukError } from "@souk/bytes";
import type { Medium } from "@souk/medium";
import {
  type ArgsOf,
  argsToWire,
  type BodyStream,
  encodeRequest,
  errorFromWire,
  type MessageLimits,
  type ProtocolVersion,
  type RetryClass,
  replyFromWire,
  VERBS,
  type Verb,
  type Verbs,
  type VerbTable,
  type WireTuple,
} from "@souk/protocol";
import { type CallHook, CallHooks } from "./call-hooks.ts";
import type { CallOptions, OptionsFor, ResultOf } from "./call-types.ts";
import { Exchange } from "./exchange.ts";
import { MediumPool } from "./medium-pool.ts";
import { OutgoingStream } from "./outgoing-stream.ts";
import { ReplyStream } from "./reply-stream.ts";

export interface SmartClientOptions<Table extends VerbTable = Verbs> {
  /** Names the server in errors and to hooks. */
  readonly url?: string | undefined;
  /** Default: `VERBS`. */
  readonly verbs?: Table | undefined;
  /** The newest version to try. Default: 3. */
  readonly version?: ProtocolVersion | undefined;
  /** For the `Software version` header. */
  readonly software?: string | undefined;
  /** Bounds on replies. */
  readonly limits?: Partial<MessageLimits> | undefined;
}

interface Request {
  readonly name: string;
  readonly verb: Verb;
  readonly args: WireTuple;
  readonly body: Uint8Array | OutgoingStream | undefined;
  readonly options: CallOptions;
}

const REPEATABLE: readonly RetryClass[] = ["read", "idem", "semi"];
/** How a server of an older version starts to refuse a newer request. */
const OLDER_REPLIES = ["error\x01", "bzr response 2\n"];

/** Typed calls to one server. Calls may overlap: they take turns on one connection. */
export class SmartClient<Table extends VerbTable = Verbs> {
  readonly #pool: MediumPool;
  readonly #options: SmartClientOptions<Table>;
  readonly #url: string;
  readonly #hooks = new CallHooks();
  readonly #known = new Map<string, boolean>();
  #version: ProtocolVersion;
  #versionSettled = false;
  #disconnections = 0;

  /** `createMedium` is called again only while a large stream occupies the first medium. */
  constructor(createMedium: () => Medium, options: SmartClientOptions<Table> = {}) {
    this.#pool = new MediumPool(createMedium);
    this.#options = options;
    this.#url = options.url ?? "the server";
    this.#version = options.version ?? 3;
  }

  /** Fails with the server's error, typed where the error table has it, or with `UnknownVerb`. */
  async call<Name extends keyof Table & string>(
    name: Name,
    args: ArgsOf<Table[Name]>,
    ...[options]: OptionsFor<Table[Name]>
  ): Promise<ResultOf<Table[Name]>> {
    const verbs: VerbTable = this.#options.verbs ?? VERBS;
    const verb = Object.hasOwn(verbs, name) ? verbs[name] : undefined;
    if (!verb) throw new SoukError("InvalidArgument", `${name} is not in the table of verbs`, {});
    const given = (options as { body?: Uint8Array | BodyStream } | undefined)?.body;
    if (Boolean(given) !== (verb.body !== undefined && verb.body !== "none")) {
      throw new SoukError("InvalidArgument", `${name} takes ${given ? "no" : "a"} body`, {});
    }
    const body = !given || given instanceof Uint8Array ? given : new OutgoingStream(given);
    const request = { name, verb, args: argsToWire(verb, args), body, options: options ?? {} };
    return (await this.#persist(request)) as ResultOf<Table[Name]>;
  }

  /** Whether the server has this verb: `undefined` until a call has shown it. */
  knows(name: keyof Table & string): boolean | undefined {
    return this.#known.get(name);
  }

  /** Gives the function that removes the hook again. */
  onCall(hook: CallHook): () => void {
    return this.#hooks.add(hook);
  }

  /** Calls that are under way fail, and are not sent again. A later call connects anew. */
  disconnect(): Promise<void> {
    this.#disconnections++;
    return this.#pool.disconnect(new SoukError("ConnectionLost", "the client disconnected", {}));
  }

  /** Sends until there is an answer: in an older version, or once more after a loss. */
  async #persist(request: Request): Promise<object> {
    const { verb, body } = request;
    const disconnections = this.#disconnections;
    for (let retried = false; ; ) {
      try {
        return await this.#send(request);
      } catch (error) {
        const stream = body instanceof OutgoingStream ? body : undefined;
        if (stream?.failure) throw stream.failure.error;
        if (stream?.begun || disconnections !== this.#disconnections) throw error;
        if (hasCode(error, "UnexpectedVersion")) continue;
        const repeatable = stream !== undefined || REPEATABLE.includes(verb.retry);
        if (retried || !repeatable || !hasCode(error, "ConnectionLost")) throw error;
        retried = true;
      }
    }
  }

  async #send(request: Request): Promise<object> {
    const { name, verb, args, body, options } = request;
    const lease = await this.#pool.acquire(options.signal);
    const version = this.#version;
    let exchange: Exchange | undefined;
    try {
      this.#requireKnown(request);
      const streamed = body instanceof OutgoingStream;
      const message = encodeRequest(
        { verb: name, args, body: streamed ? { stream: body } : body },
        { version, software: this.#options.software ?? "souk", onStreamError: gaveUp },
      );
      const call = { server: this.#url, verb: name, args, fileAccess: verb.fileAccess ?? false };
      const report = this.#hooks.announce({ ...call, body: streamed ? undefined : body });
      exchange = new Exchange(lease, options.signal, report);
      if (streamed) lease.stall();
      return await this.#receive(request, exchange, message, version);
    } catch (error) {
      // Before version 3, a server takes the body of an unknown verb for another request.
      if (version < 3 && body && hasCode(error, "UnknownVerb")) exchange?.abort();
      if (hasCode(error, "UnknownVerb") && error.data.verb === name) this.#known.set(name, false);
      const failure = hasCode(error, "UnexpectedVersion") ? this.#stepDown(version, error) : error;
      exchange?.finish(failure);
      lease.release();
      throw exchange ? exchange.reasonFor(failure) : failure;
    }
  }

  async #receive(
    { name, verb, options }: Request,
    exchange: Exchange,
    message: ReturnType<typeof encodeRequest>,
    version: ProtocolVersion,
  ): Promise<object> {
    const context = { url: options.url ?? this.#url, token: options.token };
    const translate = (error: WireTuple): Error => errorFromWire(error, context);
    const limits = { ...this.#options.limits, ...options.limits };
    const kind = verb.replyBody ?? "none";
    const reply = await exchange.run(message, { version, body: kind, limits, translate });
    this.#versionSettled = true;
    this.#known.set(name, true);
    if (reply.failed) {
      await reply.body.skip();
      throw translate(reply.args);
    }
    const values = replyFromWire(verb, reply.args);
    if (kind === "stream")
      return { ...values, body: new ReplyStream(exchange, reply.body.chunks()) };
    const body = await reply.body.whole();
    exchange.finish();
    return kind === "bytes" ? { ...values, body } : values;
  }

  #requireKnown({ name, verb }: Request): void {
    const needed = verb.needsVersion3 ? 3 : verb.replyBody === "stream" ? 2 : 1;
    if (this.#version >= needed && this.#known.get(name) !== false) return;
    throw errorFromWire(["UnknownMethod", name].map(encodeText));
  }

  /** Lowers the version and passes the error on, or says that this is no smart server. */
  #stepDown(tried: ProtocolVersion, error: SoukError<"UnexpectedVersion">): SoukError {
    const { received } = error.data;
    const older = OLDER_REPLIES.some((start) => start.startsWith(received.slice(0, start.length)));
    if (!older || tried === 1 || this.#versionSettled) return notASmartServer(this.#url, received);
    this.#version = Math.min(this.#version, tried - 1) as ProtocolVersion;
    return error;
  }
}

/** The server need not know why: the reason may name the client's files. */
function gaveUp(): WireTuple {
  return [encodeText("error")];
}

function notASmartServer(url: string, received: ByteString): SoukError {
  const hint = url.startsWith("bzr+ssh:")
    ? "the remote shell prints something when it starts, such as a banner, and must not"
    : "it is not a Bazaar smart server";
  const message = `${url} sent ${quoteBytes(received, 80)} instead of a reply: ${hint}`;
  return new SoukError("ConnectionFailed", message, { url });
}
