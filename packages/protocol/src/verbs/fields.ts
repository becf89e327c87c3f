import { type ByteString, byteString, decodeText, encodeText, isUtf8 } from "@souk/bytes";
import * as z from "zod/mini";

/** A zod schema that decodes one argument from the wire, and encodes it again. */
export type Schema<Value = unknown> = z.core.$ZodType<Value>;

/** Takes all the arguments that are left. */
export interface Rest<Value = unknown> {
  readonly rest: Schema<Value>;
}

const NOT_A_BYTE = /[\u0100-\uffff]/;
const bytes: Schema<ByteString> = z.custom<ByteString>(
  (value) => typeof value === "string" && !NOT_A_BYTE.test(value),
);

/** A string of the wire that stands for a value of another kind. */
function spelled<Value>(
  accepts: (wire: ByteString) => boolean,
  decode: (wire: ByteString) => Value,
  encode: (value: Value) => string,
): Schema<Value> {
  const wire = z.custom<ByteString>(
    (value) => typeof value === "string" && accepts(value as never),
  );
  return z.codec(wire, z.custom<Value>(), { decode, encode: (value) => byteString(encode(value)) });
}

function boolean(yes: string, no: string): Schema<boolean> {
  return spelled<boolean>(
    (wire) => wire === yes || wire === no,
    (wire) => wire === yes,
    (value) => (value ? yes : no),
  );
}

/** The same as `schema`, with the empty string for no value. */
function orEmpty<Value>(schema: Schema<Value>): Schema<Value | undefined> {
  return spelled<Value | undefined>(
    (wire) => wire === "" || z.safeParse(schema, wire).success,
    (wire) => (wire === "" ? undefined : z.parse(schema, wire)),
    (value) => (value === undefined ? "" : (z.encode(schema, value as never) as string)),
  );
}

const text = spelled<string>(isUtf8, decodeText, encodeText);
const decimal = spelled<number>((wire) => /^-?[0-9]{1,15}$/.test(wire), Number, String);
const yesNo = boolean("yes", "no");
/** Python also bencodes a boolean as it is, which makes it an integer. */
const trueFalse: Schema<boolean> = z.union([
  boolean("True", "False"),
  z.codec(z.int(), z.boolean(), { decode: Boolean, encode: Number }),
]);

/** The schemas from which verbs are made. Any zod schema that can also encode will do as well. */
export const field = {
  /** Opaque bytes: a path, a revision id, a format's name. */
  bytes,
  /** Bytes, where empty means none: a lock token, for one. */
  maybeBytes: orEmpty(bytes),
  /** UTF-8. */
  text,
  maybeText: orEmpty(text),
  /** A number in digits. */
  decimal,
  maybeDecimal: orEmpty(decimal),
  /** A number in octal digits, after `0o`. */
  octal: spelled<number>(
    (wire) => /^(0o)?[0-7]{1,11}$/.test(wire),
    (wire) => Number.parseInt(wire.replace("0o", ""), 8),
    (value) => `0o${value.toString(8)}`,
  ),
  /** A bencoded integer, which only version 3 can carry. */
  integer: z.int() as Schema<number>,
  yesNo,
  maybeYesNo: orEmpty(yesNo),
  trueFalse,
  maybeTrueFalse: orEmpty(trueFalse),
  /** `T` or `F`. */
  letterFlag: boolean("T", "F"),
  /** A nested list of byte strings, which only version 3 can carry. */
  list: z.array(bytes) as Schema<readonly ByteString[]>,
  /** One of these words. */
  word: <const Word extends string>(...words: Word[]): Schema<Word> => z.literal(words),
  /** An argument at the end that may be left out. */
  optional: <Value>(schema: Schema<Value>): Schema<Value | undefined> => z.optional(schema),
  rest: <Value>(schema: Schema<Value>): Rest<Value> => ({ rest: schema }),
};
