import { byteStringOf } from "@souk/bytes";
import { type BodyKind, type EncodedMessage, RequestDecoder } from "../src/index.ts";

export const bytes = (text: string) => Buffer.from(text, "latin1");

export async function joined(message: EncodedMessage): Promise<string> {
  let all = "";
  for await (const batch of message) all += batch.map((chunk) => byteStringOf(chunk)).join("");
  return all;
}

const BODIES: Record<string, BodyKind> = { get: "none", put: "bytes", insert: "stream" };

export const requestDecoder = (limits = {}) =>
  new RequestDecoder({
    bodyOf: (verb) => (Object.hasOwn(BODIES, verb) ? BODIES[verb] : undefined),
    limits,
  });

/** The events for an input that arrives in pieces of these sizes, with each chunk as one string. */
export function events(decoder, input: string, sizes = [input.length]) {
  const found = [];
  let chunk = "";
  for (let at = 0, turn = 0; at < input.length; turn++) {
    const size = sizes[turn % sizes.length];
    decoder.push(bytes(input.slice(at, at + size)));
    at += size;
    for (let event = decoder.next(); event; event = decoder.next()) {
      if (event.kind !== "data") found.push(event);
      else {
        chunk += byteStringOf(event.bytes);
        if (event.endsChunk) [found[found.length], chunk] = [chunk, ""];
      }
    }
  }
  return found;
}

export const V3 = "bzr message 3 (bzr 1.6)\n";
export const length4 = (length: number) =>
  byteStringOf(Buffer.from(length.toString(16).padStart(8, "0"), "hex"));
export const sized = (content: string) => length4(content.length) + content;
export const OPENING = V3 + sized("de");
export const END = { kind: "end" };
