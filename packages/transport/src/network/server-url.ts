import { formatUrl, invalidUrl, type ParsedUrl, parseUrl } from "../urls/url.ts";

/** The parts of the URL of a server, which must name its host. */
export function serverUrl(url: string | ParsedUrl): ParsedUrl {
  const parsed = typeof url === "string" ? parseUrl(url) : url;
  if (parsed.host === "") throw invalidUrl(formatUrl(parsed), "it names no host");
  return parsed;
}
