import type { CredentialRequest, Credentials, NetworkOptions } from "./options.ts";

const PROMPTS = 3;

/** The logins for one server, in the order to try them: the URL's, a stored one, then a person's. */
export class Logins {
  readonly #options: NetworkOptions;
  readonly #given: Partial<Credentials>;
  readonly #request: CredentialRequest;
  #known: Promise<Partial<Credentials>> | undefined;
  readonly #typed: Promise<Credentials | undefined>[] = [];

  constructor(options: NetworkOptions, given: Partial<Credentials>, request: CredentialRequest) {
    this.#options = options;
    this.#given = given;
    this.#request = { ...request, user: given.user };
  }

  /** What is known without asking anybody. */
  known(): Promise<Partial<Credentials>> {
    const lookUp = async (): Promise<Partial<Credentials>> =>
      this.#given.password === undefined
        ? ((await this.#options.credentials?.(this.#request)) ?? this.#given)
        : this.#given;
    this.#known ??= lookUp();
    return this.#known;
  }

  /** Answers are kept, so that callers at once, and a later connection, do not ask again. */
  async *candidates({
    prompt = true,
    user: fallback,
  }: {
    prompt?: boolean;
    user?: string;
  } = {}): AsyncGenerator<Required<Credentials>, undefined> {
    const { user = fallback, password } = await this.known();
    if (password !== undefined) yield { user: user ?? "", password };
    for (let at = 0; at < PROMPTS && this.#options.prompt; at++) {
      if (prompt) this.#typed[at] ??= this.#options.prompt({ ...this.#request, user });
      const typed = await this.#typed[at];
      if (!typed) return;
      yield { user: user ?? typed.user, password: typed.password ?? "" };
    }
  }
}
