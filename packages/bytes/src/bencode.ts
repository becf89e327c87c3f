import { type ByteString, byteStringOf, bytesOf, compareByteStrings } from "./byte-string.ts";
import { checkLimit } from "./chunks.ts";
import { SoukError } from "./souk-error.ts";

/** What bencode holds. Dictionaries are maps, so any bytes can be a key. */
export type Bencoded =
  ByteString | number | readonly Bencoded[] | ReadonlyMap<ByteString, Bencoded>;

/** Bounds on what `bdecode` builds. */
export interface BencodeLimits {
  /** Lists and dictionaries inside each other. Default: 32. */
  readonly maxDepth?: number;
  /** Values in all. Default: 4,000,000. */
  readonly maxValues?: number;
}

/** Encodes a value, with dictionary keys in byte order. */
export function bencode(value: Bencoded): Uint8Array {
  return bytesOf(encodeValue(value));
}

function encodeValue(value: Bencoded): string {
  if (typeof value === "string") return `${value.length}:${value}`;
  if (typeof value === "number" && Number.isSafeInteger(value)) return `i${value}e`;
  if (Array.isArray(value)) return `l${value.map(encodeValue).join("")}e`;
  if (value instanceof Map) {
    const pairs = [...value].sort(([a], [b]) => compareByteStrings(a, b));
    return `d${pairs.flat().map(encodeValue).join("")}e`;
  }
  throw new SoukError("InvalidArgument", `bencode cannot hold ${String(value)}`, {});
}

/** Decodes exactly one value in its canonical form, or fails with `Malformed`. */
export function bdecode(input: Uint8Array | ByteString, limits: BencodeLimits = {}): Bencoded {
  const decoder = new Decoder(typeof input === "string" ? input : byteStringOf(input), limits);
  const value = decoder.value(0);
  decoder.expectEnd();
  return value;
}

const INTEGER = /i(0|-?[1-9][0-9]{0,15})e/y;
const LENGTH = /(0|[1-9][0-9]{0,9}):/y;

class Decoder {
  readonly #input: string;
  readonly #maxDepth: number;
  readonly #maxValues: number;
  #at = 0;
  #values = 0;

  constructor(input: string, { maxDepth = 32, maxValues = 4_000_000 }: BencodeLimits) {
    this.#input = input;
    this.#maxDepth = maxDepth;
    this.#maxValues = maxValues;
  }

  value(depth: number): Bencoded {
    checkLimit("the number of bencoded values", ++this.#values, this.#maxValues);
    const kind = this.#input[this.#at];
    if (kind === "i") return this.#number(INTEGER, "a bad integer");
    if (kind !== "l" && kind !== "d") return this.#string();
    checkLimit("the depth of bencode", depth + 1, this.#maxDepth);
    this.#at++;
    const value = kind === "l" ? this.#list(depth + 1) : this.#dictionary(depth + 1);
    this.#at++;
    return value;
  }

  expectEnd(): void {
    if (this.#at < this.#input.length) this.#fail("bytes after the value");
  }

  #list(depth: number): Bencoded[] {
    const items: Bencoded[] = [];
    while (this.#input[this.#at] !== "e") items.push(this.value(depth));
    return items;
  }

  #dictionary(depth: number): Map<ByteString, Bencoded> {
    const items = new Map<ByteString, Bencoded>();
    let previous: ByteString | undefined;
    while (this.#input[this.#at] !== "e") {
      const key = this.#string();
      if (previous !== undefined && key <= previous) this.#fail("keys out of order");
      items.set(key, this.value(depth));
      previous = key;
    }
    return items;
  }

  #string(): ByteString {
    const length = this.#number(LENGTH, "no value where one should start");
    if (this.#at + length > this.#input.length) this.#fail("a string longer than the input");
    this.#at += length;
    return this.#input.slice(this.#at - length, this.#at) as ByteString;
  }

  #number(pattern: RegExp, problem: string): number {
    pattern.lastIndex = this.#at;
    const number = Number(pattern.exec(this.#input)?.[1]);
    if (!Number.isSafeInteger(number)) this.#fail(problem);
    this.#at = pattern.lastIndex;
    return number;
  }

  #fail(problem: string): never {
    const data = { format: "bencode", offset: this.#at };
    throw new SoukError("Malformed", `bencode has ${problem} at byte ${this.#at}`, data);
  }
}
