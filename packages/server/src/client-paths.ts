import { type ByteString, decodeText, encodeText, quoteBytes, SoukError } from "@souk/bytes";
import { escapePath, unescapePath } from "@souk/transport";

/** The URL of the root, as everything inside the server knows it. It says nothing of the host. */
export const JAIL_URL = "served:///";

export interface PathSetting {
  /** The escaped folder that the connection's paths are relative to. */
  readonly basePath: string | undefined;
  readonly homeOf: ((name: string) => string | undefined) | undefined;
}

/** The escaped path below the root for a client's unescaped one. Fails with `InvalidUrl`. */
export function pathInJail(path: ByteString, { basePath = "", homeOf }: PathSetting): string {
  const names: string[] = [];
  for (const name of `${unescapePath(basePath)}/${path}`.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (names.pop() === undefined) {
      const message = `${quoteBytes(path)} is above the served folder`;
      throw new SoukError("InvalidUrl", message, { url: escapePath(path.slice(0, 200) as never) });
    }
  }
  const [first] = names;
  const home = first?.startsWith("~") ? homeOf?.(decodeText(first.slice(1) as never)) : undefined;
  if (home !== undefined) names[0] = encodeText(home);
  return escapePath(names.filter(Boolean).join("/") as ByteString);
}

/** A URL of the jail as people know it, such as `/project/trunk`. */
export function displayPath(url: string): string {
  return `/${decodeText(unescapePath(url.slice(JAIL_URL.length))).replace(/\/$/, "")}`;
}
