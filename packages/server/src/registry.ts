import type {
  ArgsOf,
  BodyKindOf,
  BodyStream,
  ReplyBodyKindOf,
  ReplyOf,
  SizedBody,
  Verb,
  VerbTable,
} from "@souk/protocol";
import type { RequestContext } from "./request-context.ts";

interface RequestBodies {
  none: unknown;
  bytes: { readonly body: Uint8Array };
  stream: { readonly body: AsyncIterable<Uint8Array> };
}

interface ReplyBodies {
  none: unknown;
  bytes: { readonly body: Uint8Array | SizedBody };
  stream: { readonly body: BodyStream };
}

/** A verb's checked arguments by name, with `body` if the verb takes one. */
export type Request<V extends Verb> = ArgsOf<V> &
  RequestBodies[BodyKindOf<V> & keyof RequestBodies];

/** The values of a verb's reply by name, with `body` if the reply has one. */
export type Reply<V extends Verb> = ReplyOf<V> &
  ReplyBodies[ReplyBodyKindOf<V> & keyof ReplyBodies];

/** Answers one verb. It fails by throwing a `SoukError`; any other error is logged and hidden. */
export type Handler<V extends Verb> = (
  request: Request<V>,
  context: RequestContext,
) => Promise<Reply<V>>;

/** A handler for each verb of a table. */
export type Handlers<Table extends VerbTable> = {
  readonly [Name in keyof Table]: Handler<Table[Name]>;
};

export type NamedValues = { readonly [name: string]: unknown };

export interface Route {
  readonly verb: Verb;
  readonly handler: (request: NamedValues, context: RequestContext) => Promise<NamedValues>;
}

/** Verbs with their handlers, by name. Join several with `{ ...a, ...b }`. */
export type Registry = { readonly [name: string]: Route };

/** Pairs verbs with their handlers. A missing handler, or a wrong reply, is a type error. */
export function implement<Table extends VerbTable>(
  verbs: Table,
  handlers: NoInfer<Handlers<Table>>,
): Registry {
  const routes = Object.entries(verbs).map(([name, verb]) => [
    name,
    { verb, handler: handlers[name] },
  ]);
  return Object.fromEntries(routes);
}
