import library from "bencode";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bdecode, bencode, byteStringOf, bytesOf, hasCode } from "../src/index.ts";

const bytes = fc.uint8Array({ maxLength: 12 }).map((array) => byteStringOf(array));
const values = (keys) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      bytes,
      fc.maxSafeInteger(),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.array(fc.tuple(keys, tie("value")), { maxLength: 4 }).map((pairs) => new Map(pairs)),
    ),
  })).value;

function forLibrary(value) {
  if (typeof value === "string") return bytesOf(value);
  if (value instanceof Map) return new Map([...value].map(([k, v]) => [k, forLibrary(v)]));
  return Array.isArray(value) ? value.map(forLibrary) : value;
}

test("any value comes back as it went in", () => {
  fc.assert(
    fc.property(values(bytes), (value) => void expect(bdecode(bencode(value))).toEqual(value)),
  );
});

test("the bytes are those of the bencode library, where its ASCII keys allow a comparison", () => {
  fc.assert(
    fc.property(values(fc.string()), (value) => {
      expect(byteStringOf(bencode(value))).toBe(byteStringOf(library.encode(forLibrary(value))));
    }),
  );
});

test.each([
  "",
  "l-3:e",
  "5:ab",
  "ie",
  "i-0e",
  "i01e",
  "01:a",
  "i1ex",
  "l",
  "d1:a",
  "di1e1:ae",
  "d1:b0:1:a0:e",
  "d1:a0:1:a0:e",
  "i9999999999999999e",
])("%j is refused", (input) =>
  expect(() => bdecode(input)).toThrow(expect.objectContaining({ code: "Malformed" })),
);

test("depth and count are limited", () => {
  const limited = expect.objectContaining({ code: "LimitExceeded" });
  expect(() => bdecode("l".repeat(100_000))).toThrow(limited);
  expect(() => bdecode("l0:0:e", { maxValues: 2 })).toThrow(limited);
  expect(bdecode("llee", { maxDepth: 2 })).toEqual([[]]);
});

test("__proto__ is a key like any other", () => {
  expect(bdecode("d9:__proto__i1ee")).toEqual(new Map([["__proto__", 1]]));
});

test("any input is refused or is the one encoding of its value", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."lide012:-a"), maxLength: 8 }), (input) => {
      let value: unknown;
      try {
        value = bdecode(input);
      } catch (error) {
        return hasCode(error, "Malformed");
      }
      return byteStringOf(bencode(value)) === input;
    }),
    { numRuns: 5000 },
  );
});

test("a fraction is refused, not rounded", () => {
  expect(() => bencode(1.5)).toThrow("cannot hold 1.5");
});
