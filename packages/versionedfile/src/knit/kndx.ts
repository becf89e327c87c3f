import { type ByteString, byteStringOf, SoukError } from "@souk/bytes";
import type { ByteRange } from "@souk/transport";

export const KNDX_HEADER = "# bzr knit index 8\n";

/** One line of a `.kndx` file. */
export interface KndxLine extends ByteRange {
  readonly version: ByteString;
  readonly parents: readonly ByteString[];
  /** Whether the record is a delta against its first parent. */
  readonly delta: boolean;
  readonly noEol: boolean;
}

const BLANKS = /[ \t\r\v\f]+/;
const NUMBER = /^\d{1,15}$/;

/**
 * The lines of an index, in the order that gives them their numbers. A version that is listed again
 * keeps its number. A line that lacks its closing colon was cut off, and does not count.
 */
export function parseKndx(bytes: Uint8Array, file: string): Map<ByteString, KndxLine> {
  const text = byteStringOf(bytes);
  const lines = new Map<ByteString, KndxLine>();
  const versions: ByteString[] = [];
  let at = 0;
  const fail = (problem: string): never => {
    const data = { format: "knit index", file, offset: at };
    throw new SoukError("Malformed", `${file} has ${problem} at offset ${at}`, data);
  };
  const number = (field: string): number => (NUMBER.test(field) ? +field : fail("a bad number"));
  const parent = (field: string): ByteString =>
    field.startsWith(".")
      ? (field.slice(1) as ByteString)
      : (versions[number(field)] ?? fail("a parent that is not listed"));

  if (text !== "" && !text.startsWith(KNDX_HEADER)) fail("no knit index header");
  at = KNDX_HEADER.length;
  for (const line of text.slice(at).split("\n")) {
    const fields = line.split(BLANKS).filter(Boolean);
    if (fields.length >= 5 && fields.at(-1) === ":") {
      const [version, flags, offset, length] = fields as [ByteString, string, string, string];
      const options = flags.split(",");
      const parents = fields.slice(4, -1).map(parent);
      const delta = !options.includes("fulltext");
      if (delta && !options.includes("line-delta")) fail("an unknown storage method");
      if (delta && parents.length === 0) fail("a delta without a parent");
      if (!lines.has(version)) versions.push(version);
      const range = { offset: number(offset), length: number(length) };
      lines.set(version, { version, parents, delta, noEol: options.includes("no-eol"), ...range });
    }
    at += line.length + 1;
  }
  return lines;
}

/** Lines to add to an index that lists `known`. Each starts with an LF, which ends a cut-off line. */
export function serializeKndx(known: Iterable<ByteString>, lines: readonly KndxLine[]): string {
  const numbers = new Map(Array.from(known, (version, number) => [version, number]));
  const serialized = lines.map(({ version, parents, delta, noEol, offset, length }) => {
    const options = `${delta ? "line-delta" : "fulltext"}${noEol ? ",no-eol" : ""}`;
    const references = parents.map((parent) => numbers.get(parent) ?? `.${parent}`).join(" ");
    numbers.set(version, numbers.size);
    return `\n${version} ${options} ${offset} ${length} ${references} :`;
  });
  return serialized.join("");
}
