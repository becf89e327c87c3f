import { escapeComponent, unescapeText } from "./escaping.ts";
import { invalidUrl } from "./url.ts";

/** Takes the `,name=value` parameters off the last segment of a URL, and unescapes them. */
export function splitSegmentParameters(url: string): {
  url: string;
  parameters: Map<string, string>;
} {
  const trimmed = url.replace(/\/$/, "");
  const segment = trimmed.lastIndexOf("/");
  const comma = trimmed.indexOf(",", segment + 1);
  const parameters = new Map<string, string>();
  if (comma < 0 || segment === url.indexOf("://") + 2) return { url, parameters };
  for (const pair of trimmed.slice(comma + 1).split(",")) {
    const equals = pair.indexOf("=");
    if (equals < 0) throw invalidUrl(url, "a parameter lacks its =; write a comma as %2C");
    parameters.set(unescapeText(pair.slice(0, equals)), unescapeText(pair.slice(equals + 1)));
  }
  return { url: trimmed.slice(0, comma), parameters };
}

/** Adds parameters to the last segment of a URL, in place of those of the same names. */
export function joinSegmentParameters(
  url: string,
  parameters: Iterable<readonly [string, string]>,
): string {
  const split = splitSegmentParameters(url);
  const pairs = [...new Map([...split.parameters, ...parameters])].map(
    ([name, value]) => `,${escapeComponent(name)}=${escapeComponent(value)}`,
  );
  return split.url + pairs.sort().join("");
}
