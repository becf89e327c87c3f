// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/** Text whose control characters are spelt out, so that a history cannot drive a terminal. */
export function visible(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(CONTROL, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** A message for standard error, which often ends in a log: visible, and with no password in a URL. */
export function safeMessage(text: string): string {
  return visible(text.replace(/(:\/\/[^\s/:]*):[^\s/]*@/g, "$1@"));
}
