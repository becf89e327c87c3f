import type {
  BodyKindOf,
  BodyStream,
  ErrorContext,
  MessageLimits,
  ReplyBodyKindOf,
  ReplyOf,
  Verb,
} from "@souk/protocol";

/** `url` and `token` only make errors more telling. */
export interface CallOptions extends ErrorContext {
  readonly signal?: AbortSignal | undefined;
  readonly limits?: Partial<MessageLimits> | undefined;
}

/** The last argument of a call, which must hold the body if the verb takes one. */
export type OptionsFor<V extends Verb> = {
  none: [options?: CallOptions];
  bytes: [options: CallOptions & { readonly body: Uint8Array }];
  stream: [options: CallOptions & { readonly body: BodyStream }];
}[BodyKindOf<V> & ("none" | "bytes" | "stream")];

/** The values of a reply, and its body. A stream gives its chunks in batches. */
export type ResultOf<V extends Verb> = ReplyOf<V> &
  {
    none: unknown;
    bytes: { readonly body: Uint8Array };
    stream: { readonly body: AsyncIterable<Uint8Array[]> };
  }[ReplyBodyKindOf<V> & ("none" | "bytes" | "stream")];
