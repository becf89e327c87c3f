import { type ByteString, hasCode } from "@souk/bytes";
import type { ArgsOf, VerbName, Verbs } from "@souk/protocol";
import { type ControlDirOptions, type LocalControlDir, openControlDir } from "@souk/repository";
import {
  describeHolder,
  LockDirectory,
  lockContention,
  relativeUrl,
  type Transport,
  unescapePath,
} from "@souk/transport";
import type { OptionsFor, ResultOf } from "./calls/call-types.ts";
import type { SmartClient } from "./calls/smart-client.ts";

/** A smart server, as one client reaches it. */
export interface Server {
  readonly client: SmartClient;
  /** The URL that the paths in requests are relative to. */
  readonly base: string;
  /** For what is opened by file access. */
  readonly options: ControlDirOptions;
}

/** A folder on a smart server: the verbs about it, and its files for when those are lacking. */
export class Place {
  readonly server: Server;
  readonly transport: Transport;
  readonly url: string;
  /** Unlike file verbs, the others take a path that is not escaped. */
  readonly #path: ByteString;

  constructor(server: Server, transport: Transport) {
    this.server = server;
    this.transport = transport;
    this.url = transport.url;
    this.#path = unescapePath(relativeUrl(server.base, this.url));
  }

  /** The place that a path in a reply leads to. */
  at(path: string): Place {
    return new Place(this.server, this.transport.clone(path));
  }

  /** Calls a verb about this place, or gives `undefined` where the server lacks it. */
  async ask<Name extends VerbName>(
    name: Name,
    args: Omit<ArgsOf<Verbs[Name]>, "path">,
    ...[options]: OptionsFor<Verbs[Name]>
  ): Promise<ResultOf<Verbs[Name]> | undefined> {
    const call = this.server.client.call<Name>(
      name,
      { ...args, path: this.#path } as never,
      ...([{ url: this.url, ...options }] as never),
    );
    try {
      return await call;
    } catch (error) {
      if (hasCode(error, "UnknownVerb")) return undefined;
      if (!hasCode(error, "LockContention")) throw error;
      throw lockContention(this.url, error.data.holder ?? (await this.#lockHolder()));
    }
  }

  /** The control directory here, by file access. */
  files(): Promise<LocalControlDir> {
    return openControlDir(this.transport, this.server.options);
  }

  /** Breezy does not say who holds a lock, but the lock does, if it can be read. */
  async #lockHolder(): Promise<string | undefined> {
    for (const part of [".bzr/branch", ".bzr/repository"]) {
      const holder = await new LockDirectory(this.transport.clone(part))
        .peek()
        .catch(() => undefined);
      if (holder) return describeHolder(holder);
    }
    return undefined;
  }
}
