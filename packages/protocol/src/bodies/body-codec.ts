import { type ByteString, byteStringOf, quoteBytes, SoukError } from "@souk/bytes";

/** A body that one end writes and the other reads. `decode` fails with `Malformed`. */
export interface BodyCodec<Value> {
  encode(value: Value): Uint8Array;
  decode(body: Uint8Array): Value;
}

export function badBody(format: string, found?: ByteString): SoukError<"Malformed"> {
  const message = `cannot read ${found === undefined ? "this" : quoteBytes(found)} as ${format}`;
  return new SoukError("Malformed", message, { format });
}

export function splitOn(bytes: ByteString, separator: string): ByteString[] {
  return bytes.split(separator) as ByteString[];
}

export function linesOf(body: Uint8Array): ByteString[] {
  return splitOn(byteStringOf(body), "\n").filter((line) => line !== "");
}
