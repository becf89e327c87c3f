import { SoukError, totalLength } from "@souk/bytes";
import type { Connection } from "@souk/medium";
import type { ServerLimits } from "../limits.ts";

/** The pace that a request must keep up, with `requestSeconds` of slack. */
const BYTES_PER_SECOND = 1024;
/** Each write has its own deadline, so a large one must not count against a slow line. */
const BYTES_PER_WRITE = 1 << 20;
const LONGEST_TIMER = 2 ** 31 - 1;

function* writesOf(chunks: readonly Uint8Array[]): Iterable<readonly Uint8Array[]> {
  if (totalLength(chunks) <= BYTES_PER_WRITE) return yield chunks;
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += BYTES_PER_WRITE) {
      yield [chunk.subarray(at, at + BYTES_PER_WRITE)];
    }
  }
}

/** A connection on which no wait is endless, and whose bytes are counted. */
export class TimedConnection {
  bytesIn = 0;
  bytesOut = 0;
  /** Seconds that the request under way may still keep the server waiting. */
  #slack = 0;

  constructor(
    private readonly connection: Connection,
    private readonly limits: ServerLimits,
  ) {}

  startRequest(): void {
    this.#slack = this.limits.requestSeconds;
  }

  /** The first bytes of a request, or nothing if the client stays idle or the server is stopping. */
  async readFirst(): Promise<Uint8Array | undefined> {
    const { stopping } = this.connection;
    // An HTTP request that was accepted is under way already, and its connection has no other.
    const interrupt =
      this.bytesIn === 0 && this.connection.basePath !== undefined ? undefined : stopping;
    if (interrupt?.aborted) return undefined;
    const bytes = await within(this.limits.idleSeconds, this.connection.read(), interrupt);
    return bytes === LATE ? undefined : this.#count(bytes);
  }

  /** More of a request. Fails with `TimedOut` once it has used up its slack. */
  async readMore(): Promise<Uint8Array | undefined> {
    const started = performance.now();
    const bytes = await within(this.#slack, this.connection.read());
    const { requestSeconds } = this.limits;
    if (bytes === LATE) throw timedOut("the request came too slowly", requestSeconds);
    const gained = (bytes?.length ?? 0) / BYTES_PER_SECOND - (performance.now() - started) / 1000;
    this.#slack = Math.min(this.#slack + gained, requestSeconds);
    return this.#count(bytes);
  }

  /** Cuts the connection, and fails with `TimedOut`, if the client stops reading. */
  async write(chunks: readonly Uint8Array[]): Promise<void> {
    const { idleSeconds } = this.limits;
    for (const part of writesOf(chunks)) {
      if ((await within(idleSeconds, this.connection.write(part))) === LATE) {
        this.connection.destroy();
        throw timedOut("the client stopped reading", idleSeconds);
      }
      this.bytesOut += totalLength(part);
    }
  }

  #count(bytes: Uint8Array | undefined): Uint8Array | undefined {
    this.bytesIn += bytes?.length ?? 0;
    return bytes;
  }
}

const LATE = Symbol("late");

function within<T>(
  seconds: number,
  work: Promise<T>,
  stop?: AbortSignal,
): Promise<T | typeof LATE> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => {
      settle();
      resolve(LATE);
    };
    const settle = (): void => {
      clearTimeout(timer);
      stop?.removeEventListener("abort", giveUp);
    };
    const timer = setTimeout(giveUp, Math.min(Math.max(seconds * 1000, 0), LONGEST_TIMER));
    stop?.addEventListener("abort", giveUp);
    work.finally(settle).then(resolve, reject);
  });
}

function timedOut(problem: string, seconds: number): SoukError {
  const data = { milliseconds: seconds * 1000 };
  return new SoukError("TimedOut", `${problem}: the limit is ${seconds} seconds`, data);
}
