import { checkLimit, MAX_CONFIG_BYTES, SoukError } from "@souk/bytes";
import type { StoredLogin } from "./stored-login.ts";

type Fail = (at: number, problem: string) => never;

const WORD = /"((?:[^"\\\r\n]|\\.){0,4096})"(?!\S)|\S+/g;
const LINE_END = /[\r\n]|$/g;
const BLANK_LINE = /(?:\r\n|\n|\r(?!\n))[ \t]*[\r\n]|$/g;

function decode(bytes: Uint8Array): string {
  const wide = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(wide).decode(bytes);
}

/** Each keyword with its value. Comments and macros are left out. */
function* statements(
  text: string,
  fail: Fail,
): Iterable<[keyword: string, value: string, at: number]> {
  const words = new RegExp(WORD);
  const skipTo = (end: RegExp): void => {
    const search = new RegExp(end);
    search.lastIndex = words.lastIndex;
    words.lastIndex = search.exec(text)?.index ?? text.length;
  };
  for (let word = words.exec(text); word; word = words.exec(text)) {
    const keyword = word[0].toLowerCase();
    if (keyword.startsWith("#")) skipTo(LINE_END);
    else if (keyword === "macdef") skipTo(BLANK_LINE);
    else if (keyword === "default") yield [keyword, "", word.index];
    else if (/^(machine|login|user|password|account|port|protocol)$/.test(keyword)) {
      const value = words.exec(text) ?? fail(word.index, `${keyword} has no value`);
      if (/[\0\ufffd]/.test(value[0]))
        fail(word.index, "this is not UTF-8: save the file as UTF-8");
      yield [keyword, value[1]?.replace(/\\(.)/g, "$1") ?? value[0], word.index];
      // The word is not shown, since it may be part of a password.
    } else
      fail(
        word.index,
        "expected machine, default, login or password; quote a value that holds a space",
      );
  }
}

/** The logins of a `.netrc` file, with `default` last. A mistake is `Malformed`, with its line. */
export function parseNetrc(bytes: Uint8Array, file = ".netrc"): StoredLogin[] {
  checkLimit(`the size of ${file}`, bytes.length, MAX_CONFIG_BYTES);
  const text = decode(bytes);
  const fail: Fail = (at, problem) => {
    const line = text.slice(0, at).split(/\r\n|\r|\n/).length;
    throw new SoukError("Malformed", `${file}, line ${line}: ${problem}`, {
      format: "netrc",
      file,
    });
  };
  const entries: { host?: string; user?: string; password?: string }[] = [];
  for (const [keyword, value, at] of statements(text, fail)) {
    if (keyword === "machine") entries.push({ host: value.toLowerCase() });
    if (keyword === "default") entries.push({});
    const entry = entries.at(-1) ?? fail(at, `${keyword} stands before the first machine`);
    if (keyword === "login" || keyword === "user") entry.user = value;
    if (keyword === "password") entry.password = value;
  }
  return entries
    .filter((entry): entry is StoredLogin => entry.user !== undefined)
    .sort((a, b) => Number(a.host === undefined) - Number(b.host === undefined));
}
