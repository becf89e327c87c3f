import { SoukError } from "@souk/bytes";

/** From a committer as Bazaar has it, or from just the address, to `Name <address>`. */
export type Authors = ReadonlyMap<string, string>;

const IDENTITY = /^[^\s<>\0](?:[^<>\n\0]*[^\s<>\0])? <[^<>\n\0]*>$/;
const BRACKETED = /<([^<>]*)>/g;
const UNUSABLE = /[\s<>\0]+/g;

/** Reads lines of `old = Name <address>`. Blank lines, and those that start with `#`, are skipped. */
export function parseAuthors(text: string, file = "the authors file"): Authors {
  const authors = new Map<string, string>();
  for (const [at, raw] of text.split("\n").entries()) {
    const line = raw.trim();
    if (line === "" || line.startsWith("#")) continue;
    const equals = line.lastIndexOf("=", line.lastIndexOf("<"));
    const [old, identity] = [line.slice(0, equals).trim(), line.slice(equals + 1).trim()];
    const isClear = equals >= 0 && IDENTITY.test(identity);
    if (!isClear || (authors.get(old) ?? identity) !== identity) {
      const problem = isClear ? "maps somebody a second time" : 'is not "old = Name <address>"';
      throw new SoukError("Malformed", `line ${at + 1} of ${file} ${problem}`, {
        format: "authors",
        file,
      });
    }
    authors.set(old, identity);
  }
  return authors;
}

/** Somebody's line in a commit. `isMended` says that it differs, and the authors did not ask for that. */
export interface Identity {
  readonly text: string;
  readonly isMended: boolean;
}

export function identityOf(person: string, authors: Authors): Identity {
  const { name, address } = takeApart(person);
  const mapped = authors.get(person.trim()) ?? (address ? authors.get(address) : undefined);
  if (mapped !== undefined && !IDENTITY.test(mapped)) {
    throw new SoukError("InvalidArgument", `${JSON.stringify(mapped)} is not "Name <address>"`, {});
  }
  if (mapped !== undefined || IDENTITY.test(person))
    return { text: mapped ?? person, isMended: false };
  return { text: `${name || address.split("@")[0] || "Unknown"} <${address}>`, isMended: true };
}

function takeApart(person: string): { name: string; address: string } {
  const tidy = (text: string): string => text.replace(UNUSABLE, " ").trim();
  const bracketed = Array.from(person.matchAll(BRACKETED), (match) => match[1] as string);
  const hasAt = (text: string): boolean => text.includes("@");
  const address =
    bracketed.find(hasAt) ?? person.split(/[\s<>\0(),]/).find(hasAt) ?? bracketed.at(-1) ?? "";
  const name = tidy(person.replace(address, "")).replace(/^\((.*)\)$/, "$1");
  return { name: tidy(name), address: tidy(address) };
}
