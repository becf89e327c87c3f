import { setTimeout as sleep } from "node:timers/promises";
import { S3 } from "@aws-sdk/client-s3";
import { encodeText } from "@souk/bytes";
import { escapePath } from "@souk/transport";
import { asFileError, isPassing } from "./failures.ts";
import type { S3Options } from "./options.ts";

const FIRST_PAUSE = 50;
const LONGEST_PAUSE = 5000;
const SOCKETS = { keepAlive: true, maxSockets: 128 };

/** One request, or a few that are only repeated together. `attempt` counts from 0. */
type Exchange<T> = (s3: S3, target: { Bucket: string; Key: string }, attempt: number) => Promise<T>;

/** The connection to a bucket. */
export class Bucket {
  readonly name: string;
  readonly options: S3Options;
  #client: S3 | undefined;

  constructor(name: string, options: S3Options) {
    this.name = name;
    this.options = options;
  }

  urlOf(key: string): string {
    return `s3://${this.name}/${escapePath(encodeText(key))}`;
  }

  /** Repeats an exchange, with growing pauses, while it fails in a way that may pass. */
  async send<T>(key: string, exchange: Exchange<T>, signal?: AbortSignal): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await exchange(this.#connected(), { Bucket: this.name, Key: key }, attempt);
      } catch (error) {
        signal?.throwIfAborted();
        if (!isPassing(error) || attempt + 1 >= (this.options.attempts ?? 8))
          throw asFileError(error, this.urlOf(key));
      }
      const pause = Math.min(FIRST_PAUSE * 2 ** attempt, LONGEST_PAUSE);
      await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal });
    }
  }

  disconnect(): void {
    this.#client?.destroy();
    this.#client = undefined;
  }

  #connected(): S3 {
    this.#client ??= new S3({
      requestHandler: {
        connectionTimeout: 30_000,
        socketTimeout: 120_000,
        httpAgent: SOCKETS,
        httpsAgent: SOCKETS,
      },
      // Many stores do not know the newer checksums. A request's signature covers its body.
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      ...this.options.client,
      // The SDK would blindly repeat requests whose reply was lost, and a lock cannot bear that.
      maxAttempts: 1,
    });
    return this.#client;
  }
}
