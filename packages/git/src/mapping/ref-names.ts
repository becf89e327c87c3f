// biome-ignore-all lint/suspicious/noControlCharactersInRegex: git forbids them in names

// The rules of git-check-ref-format, names that git's commands would take for something else, and a
// "%" that would otherwise read as an escape.
const FORBIDDEN =
  /[\0- \x7f~^:?*[\\]|(?<=^|\/|\.)\.|\.(?=$|lock(?:$|\/))|(?<=^|\/)\/|\/$|(?<=@)\{|^-|^H(?=EAD$)|%(?=[0-9A-F]{2})/g;
const EMPTY = "%FF";

/** Stands between a tag and a branch, where branches disagree about the tag. */
export const BRANCH_MARK = "%40";

function escaped(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

/** A name that git accepts: the same one if it can be, and otherwise with `%XX` escapes. */
export function refName(name: string): string {
  return name.replace(FORBIDDEN, escaped) || EMPTY;
}

/** The Bazaar name of a branch or tag, from its name in git without `refs/heads/` or `refs/tags/`. */
export function originalName(name: string): string {
  const [own = ""] = name.split(BRANCH_MARK);
  if (own === EMPTY) return "";
  return own.replace(/%([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The folders above a name: `a` and `a/b` for `a/b/c`. */
export function foldersOf(name: string): string[] {
  return Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index));
}

/** Git keeps refs as files, so `a/b` loses its slashes where there is also an `a`. */
export function withoutNesting(name: string, all: { has(name: string): boolean }): string {
  return foldersOf(name).some((folder) => all.has(folder)) ? withoutSlashes(name) : name;
}

export function withoutSlashes(name: string): string {
  return name.replaceAll("/", escaped);
}
