import { type ByteString, byteStringOf, bytesOf } from "@souk/bytes";

/** The lines of a text, each with its LF. The last has none if the text does not end with one. */
export function splitLines(text: Uint8Array | ByteString): ByteString[] {
  const whole = typeof text === "string" ? text : byteStringOf(text);
  const lines: ByteString[] = [];
  for (let start = 0; start < whole.length; ) {
    const end = whole.indexOf("\n", start) + 1 || whole.length;
    lines.push(whole.slice(start, end) as ByteString);
    start = end;
  }
  return lines;
}

/** The text that these lines make. */
export function joinLines(lines: readonly string[]): Uint8Array {
  return bytesOf(lines.join(""));
}
