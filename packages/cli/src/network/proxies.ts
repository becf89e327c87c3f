import { BlockList, isIP } from "node:net";
import type { Environment } from "./user-files.ts";

function inNetwork(host: string, address: string, bits: number): boolean {
  const family = isIP(address) === 6 ? "ipv6" : "ipv4";
  if (isIP(host) === 0 || isIP(host) !== isIP(address) || bits > (family === "ipv6" ? 128 : 32))
    return false;
  const network = new BlockList();
  network.addSubnet(address, bits, family);
  return network.check(host, family);
}

/** An entry of `no_proxy`: `*`, a network, or a host or domain with an optional port. */
function exempts(entry: string, origin: URL): boolean {
  const host = origin.hostname.replace(/^\[|\]$/g, "");
  const [, address, bits] = /^(.+)\/(\d{1,3})$/.exec(entry) ?? [];
  if (address) return inNetwork(host, address, Number(bits));
  if (entry === "*" || entry === host) return true;
  const [, name, port] = /^[*.]*\[?(.+?)\]?(?::(\d+))?$/.exec(entry) ?? [];
  const ownPort = origin.port || (origin.protocol === "https:" ? "443" : "80");
  return (
    name !== undefined &&
    (host === name || host.endsWith(`.${name}`)) &&
    (port ?? ownPort) === ownPort
  );
}

/** The proxy that `http_proxy`, `https_proxy`, `all_proxy` and `no_proxy` choose, in either case. */
export function proxyFor(origin: URL, env: Environment): string | undefined {
  const variable = (name: string): string | undefined => env[name] ?? env[name.toUpperCase()];
  const proxy = variable(`${origin.protocol.slice(0, -1)}_proxy`) || variable("all_proxy");
  const exemptions =
    variable("no_proxy")
      ?.toLowerCase()
      .split(/[\s,]+/) ?? [];
  if (!proxy || exemptions.some((entry) => exempts(entry, origin))) return undefined;
  return proxy.includes("://") ? proxy : `http://${proxy}`;
}
