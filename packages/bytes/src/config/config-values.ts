import { SoukError } from "../souk-error.ts";

/** A value as it is written, without its quotes, and where it ends. */
export interface ScannedValue {
  readonly value: string;
  /** What follows the value on its last line: a comment, or nothing. */
  readonly comment: string;
}

/** Where `closing` ends a value that began at `from`: only a comment may follow it. */
export function scanQuoted(text: string, from: number, closing: string): ScannedValue | undefined {
  const nextVisible = /\S/g;
  for (let at = text.indexOf(closing, from); at >= 0; at = text.indexOf(closing, at + 1)) {
    nextVisible.lastIndex = at + closing.length;
    const next = nextVisible.exec(text);
    if (next && next[0] !== "#") continue;
    return { value: text.slice(from, at), comment: next ? text.slice(next.index) : "" };
  }
  return undefined;
}

/** A value on one line. Undefined where a quote is left open. */
export function scanValue(text: string): ScannedValue | undefined {
  const first = text[0];
  if (first === '"' || first === "'") {
    const quoted = scanQuoted(text, 1, first);
    // A list that only starts with a quoted item is kept as it is written.
    if (quoted || !text.includes(`${first},`, 1)) return quoted;
  }
  const hash = text.includes("#") ? text.indexOf("#") : text.length;
  return { value: text.slice(0, hash).trimEnd(), comment: text.slice(hash) };
}

const NEEDS_QUOTES = /^$|^[\s'"]|[\s'"]$|[,#]/;

/** A value, quoted so that it is read back unchanged. */
export function quoteValue(value: string): string {
  const fits = (quote: string): boolean =>
    !value.includes(quote) && !value.endsWith(quote[0] ?? "");
  const oneLine = !value.includes("\n");
  if (!/[\r\0]/.test(value)) {
    if (oneLine && !NEEDS_QUOTES.test(value)) return value;
    const quote = (oneLine ? ['"', "'", "'''", '"""'] : ["'''", '"""']).find(fits);
    if (quote) return quote + value + quote;
  }
  throw unwritable(value);
}

/** The name of an option or a section, quoted where it has to be. */
export function quoteName(name: string): string {
  const quote = ['"', "'"].find((mark) => !name.includes(mark));
  if (name.trim() === "" || /[\r\n\0]/.test(name)) throw unwritable(name);
  if (!NEEDS_QUOTES.test(name) && !/[=[\]]|^;/.test(name)) return name;
  if (quote) return quote + name + quote;
  throw unwritable(name);
}

function unwritable(text: string): SoukError {
  const message = `a configuration file cannot hold ${JSON.stringify(text.slice(0, 80))}`;
  return new SoukError("InvalidArgument", message, {});
}

/** What a configuration file means by a yes or a no. Undefined for any other word. */
export function parseBoolean(value: string | undefined): boolean | undefined {
  if (/^(yes|y|on|true|1)$/i.test(value ?? "")) return true;
  return /^(no|n|off|false|0)$/i.test(value ?? "") ? false : undefined;
}
