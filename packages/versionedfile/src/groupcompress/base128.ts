// Lengths inside a block: seven bits to a byte, lowest first, with the top bit set on all but the last.

export const LONGEST_BASE128 = 5;

/** Writes a number and returns the position after it. */
export function writeBase128(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes[at++] = (rest & 0x7f) | 0x80;
  bytes[at] = rest;
  return at + 1;
}

/** The position after the number at `start`, or -1 if it does not end before `end`. */
export function endOfBase128(bytes: Uint8Array, start: number, end: number): number {
  const stop = Math.min(end, start + LONGEST_BASE128);
  for (let at = start; at < stop; at++) if ((bytes[at] as number) < 0x80) return at + 1;
  return -1;
}

/** The number that lies exactly between these positions. */
export function readBase128(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = end - 1; at >= start; at--) value = value * 0x80 + ((bytes[at] as number) & 0x7f);
  return value;
}
