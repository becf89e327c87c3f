import fc from "fast-check";

/** Separators and digits, which lead a parser further astray than most bytes do. */
const TELLING_BYTES = [...Buffer.from("\0\t\n\r ,.:/019")];

/** Copies of `bytes` with a few small edits, for fuzzing a parser. */
export function mutationsOf(bytes: Uint8Array): fc.Arbitrary<Buffer> {
  const byte = fc.oneof(fc.constantFrom(...TELLING_BYTES), fc.nat(255));
  const edit = fc.tuple(
    fc.noBias(fc.nat(bytes.length)),
    fc.nat(3),
    fc.array(byte, { maxLength: 3 }),
  );
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    let whole = Buffer.from(bytes);
    for (const [at, cut, put] of edits) {
      whole = Buffer.concat([whole.subarray(0, at), Buffer.from(put), whole.subarray(at + cut)]);
    }
    return whole;
  });
}
