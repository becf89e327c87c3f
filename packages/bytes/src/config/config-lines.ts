import { type ByteString, byteStringOf, decodeText, encodeText, isUtf8 } from "../byte-string.ts";
import { checkLimit } from "../chunks.ts";
import { SoukError } from "../souk-error.ts";
import { type ScannedValue, scanQuoted, scanValue } from "./config-values.ts";

/** The largest configuration file that is read. */
export const MAX_CONFIG_BYTES: number = 1024 * 1024;
const MAX_LINES = 50_000;
const MAX_DEPTH = 16;

/** One statement, with the bytes that it was read from, so that it is written back unchanged. */
export type ConfigLine = {
  readonly raw: ByteString;
  readonly line: number;
  /** The names of the section that the line is in, or that it opens. */
  readonly path: readonly string[];
} & (
  | { readonly kind: "comment" | "section" }
  | ({ readonly kind: "option"; readonly name: string } & ScannedValue)
);

type Fail = (problem: string) => never;

/** The statements of a file, or `Malformed` with the line of the first mistake. */
export function parseLines(bytes: Uint8Array, file: string): ConfigLine[] {
  checkLimit(`the size of ${file}`, bytes.length, MAX_CONFIG_BYTES);
  const raws = (asUtf8(bytes).match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? []) as ByteString[];
  checkLimit(`the number of lines in ${file}`, raws.length, MAX_LINES);
  const lines: ConfigLine[] = [];
  const seen = new Map<string, number>();
  let path: readonly string[] = [];
  for (let at = 0; at < raws.length; at++) {
    const line = at + 1;
    const fail: Fail = (problem) => {
      const data = { format: "configuration", file };
      throw new SoukError("Malformed", `${file}, line ${line}: ${problem}`, data);
    };
    const claim = (names: readonly string[]): void => {
      const earlier = seen.get(names.join("\n"));
      if (earlier) fail(`${JSON.stringify(names.at(-1))} is already on line ${earlier}`);
      seen.set(names.join("\n"), line);
    };
    const textOf = (raw: ByteString): string => {
      if (raw.includes("\0")) fail("this is not UTF-8 text, nor UTF-16 with a byte-order mark");
      if (!isUtf8(raw)) fail("this is not UTF-8 text: save the file as UTF-8");
      return decodeText(raw).replace(/\r?\n$|\r$/, "");
    };
    const first = raws[at] as ByteString;
    if (/^(#|$)/.test(decodeText(first).trimStart()) && !first.includes("\0")) {
      lines.push({ kind: "comment", raw: first, line, path });
      continue;
    }
    const text = textOf(first).trimStart();
    if (text.startsWith("[")) {
      path = sectionPath(text, path, fail);
      claim(path);
      lines.push({ kind: "section", raw: first, line, path });
      continue;
    }
    const [name, rest] = splitOption(text, fail);
    const nextLine = (): string => textOf(raws[++at] ?? fail("the triple quote is never closed"));
    const value = readValue(rest, nextLine) ?? fail(`the value of ${name} has an unclosed quote`);
    claim([...path, name]);
    const raw = raws.slice(line - 1, at + 1).join("") as ByteString;
    lines.push({ kind: "option", raw, line, path, name, ...value });
  }
  return lines;
}

function asUtf8(bytes: Uint8Array): ByteString {
  const mark = byteStringOf(bytes, 0, Math.min(bytes.length, 2));
  const wide = mark === "\xff\xfe" ? "utf-16le" : mark === "\xfe\xff" ? "utf-16be" : undefined;
  if (wide) return encodeText(new TextDecoder(wide).decode(bytes));
  return byteStringOf(bytes).replace(/^(\xef\xbb\xbf)+/, "") as ByteString;
}

function sectionPath(text: string, current: readonly string[], fail: Fail): string[] {
  const opening = /^[[\s]*/.exec(text)?.[0] ?? "";
  const depth = opening.split("[").length - 1;
  if (depth > Math.min(current.length + 1, MAX_DEPTH)) fail("the section is nested too deeply");
  const quote = /['"]/.exec(text[opening.length] ?? "")?.[0];
  const nameEnd = quote ? Math.max(text.indexOf(quote, opening.length + 1), 0) : 0;
  const inner = scanQuoted(text.slice(nameEnd), 0, "]") ?? fail("the section has no closing ]");
  let name = text.slice(opening.length, nameEnd + inner.value.length).trimEnd();
  for (let left = depth - 1; left > 0; left--) {
    name = name.endsWith("]") ? name.slice(0, -1).trimEnd() : fail("the brackets do not match");
  }
  if (quote && name.length > 1 && name.endsWith(quote)) name = name.slice(1, -1);
  else if (quote || name.endsWith("]")) fail("the quotes or brackets do not match");
  if (name.trim() === "") fail("the section has no name");
  return [...current.slice(0, depth - 1), name];
}

function splitOption(text: string, fail: Fail): [name: string, rest: string] {
  const quote = /^['"]/.exec(text)?.[0];
  const equals = text.indexOf("=", quote ? text.indexOf(quote, 1) : 0);
  const name = text.slice(0, Math.max(equals, 0)).trimEnd();
  if (name === "") fail("expected name = value, [section] or a comment that starts with #");
  if (quote && (name.length < 3 || !name.endsWith(quote))) fail("the name has an unclosed quote");
  return [quote ? name.slice(1, -1) : name, text.slice(equals + 1).trimStart()];
}

function readValue(text: string, nextLine: () => string): ScannedValue | undefined {
  const triple = /^('''|""")/.exec(text)?.[0];
  if (!triple) return scanValue(text);
  let before = "";
  let line = text.slice(3);
  for (; !line.includes(triple); line = nextLine()) before += `${line}\n`;
  const last = scanQuoted(line, 0, triple);
  return last && { ...last, value: before + last.value };
}
