import { SoukError } from "@souk/bytes";
import type { ServerLimits } from "../limits.ts";

/** One host is often given all the addresses that share their first 64 bits. */
function hostOf(address: string): string {
  if (address.includes(".")) return address.slice(address.lastIndexOf(":") + 1);
  const [head = [], tail = []] = address.split("::").map((half) => (half ? half.split(":") : []));
  const zeros = Array(Math.max(8 - head.length - tail.length, 0)).fill("0");
  return [...head, ...zeros, ...tail].slice(0, 4).join(":");
}

function tooMany(what: string, limit: number): SoukError {
  const message = `the server takes at most ${limit} ${what}: try again later`;
  return new SoukError("LimitExceeded", message, { what, limit, actual: limit + 1 });
}

/** Counts connections, in all and for each host. */
export class Admission {
  #total = 0;
  readonly #byHost = new Map<string, number>();

  constructor(private readonly limits: ServerLimits) {}

  /** Counts a connection, or gives the reason to turn it away. */
  enter(address: string | undefined): SoukError | undefined {
    const { maxConnections, maxConnectionsPerAddress } = this.limits;
    if (this.#total >= maxConnections) return tooMany("connections", maxConnections);
    if (address !== undefined && this.#count(address, 0) >= maxConnectionsPerAddress) {
      return tooMany("connections from one address", maxConnectionsPerAddress);
    }
    this.#total++;
    if (address !== undefined) this.#count(address, 1);
    return undefined;
  }

  leave(address: string | undefined): void {
    this.#total--;
    if (address !== undefined) this.#count(address, -1);
  }

  #count(address: string, change: number): number {
    const host = hostOf(address);
    const count = (this.#byHost.get(host) ?? 0) + change;
    if (count > 0) this.#byHost.set(host, count);
    else this.#byHost.delete(host);
    return count;
  }
}
