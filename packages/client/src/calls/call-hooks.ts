import { type Bencoded, quoteBytes } from "@souk/bytes";
import type { WireTuple } from "@souk/protocol";

/** A request that is about to be sent. One that is sent again is reported again. */
export interface Call {
  /** The root URL of the server. */
  readonly server: string;
  readonly verb: string;
  readonly args: WireTuple;
  /** A body that is not a stream. */
  readonly body: Uint8Array | undefined;
  readonly fileAccess: boolean;
}

/** How a call ended. */
export interface CallOutcome {
  /** The values of the reply, or of the server's error. Undefined if none came. */
  readonly reply: WireTuple | undefined;
  readonly error: unknown;
  readonly bytesSent: number;
  readonly bytesReceived: number;
  readonly milliseconds: number;
}

/** Sees each call. A function that it returns is told, once the call is over, how it went. */
// biome-ignore lint/suspicious/noConfusingVoidType: a hook need not return anything
export type CallHook = (call: Call) => void | ((outcome: CallOutcome) => void);

export class CallHooks {
  readonly #entries = new Set<{ readonly hook: CallHook }>();

  /** Gives the function that removes the hook again. */
  add(hook: CallHook): () => void {
    const entry = { hook };
    this.#entries.add(entry);
    return () => void this.#entries.delete(entry);
  }

  announce(call: Call): (outcome: CallOutcome) => void {
    const followers = [...this.#entries].map(({ hook }) => hook(call));
    return (outcome) => {
      for (const follower of followers) if (typeof follower === "function") follower(outcome);
    };
  }
}

const SHOWN_VALUES = 12;

function show(value: Bencoded): string {
  if (typeof value === "string") return quoteBytes(value, 100);
  if (!Array.isArray(value)) return typeof value === "number" ? String(value) : "{…}";
  const more = value.length > SHOWN_VALUES ? `, and ${value.length - SHOWN_VALUES} more` : "";
  return `(${value.slice(0, SHOWN_VALUES).map(show).join(", ")}${more})`;
}

/**
 * Writes a line for each call and for each result, as `-Dhpss` does. The function that it gives
 * stops that, and returns a line for each server with the number of calls and of file calls.
 */
export function logCalls(
  source: { onCall(hook: CallHook): () => void },
  write: (line: string) => void,
): () => string[] {
  const counts = new Map<string, { calls: number; fileCalls: number }>();
  const remove = source.onCall(({ server, verb, args, fileAccess }) => {
    const count = counts.get(server) ?? { calls: 0, fileCalls: 0 };
    counts.set(server, { calls: count.calls + 1, fileCalls: count.fileCalls + Number(fileAccess) });
    write(`hpss call: ${verb} ${show(args)} to ${server}`);
    return ({ reply, bytesSent, bytesReceived, milliseconds }) => {
      const cost = `${bytesSent} bytes out, ${bytesReceived} in, ${milliseconds.toFixed(1)} ms`;
      write(`   result: ${reply ? show(reply) : "none"} (${cost})`);
    };
  });
  return () => {
    remove();
    return [...counts].map(
      ([server, { calls, fileCalls }]) => `HPSS calls: ${calls} (${fileCalls} vfs) ${server}`,
    );
  };
}
