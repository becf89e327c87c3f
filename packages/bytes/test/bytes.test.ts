import fc from "fast-check";
import { expect, test } from "vitest";
import {
  byteString,
  byteStringOf,
  bytesOf,
  ChunkQueue,
  collectBytes,
  decodeText,
  encodeText,
  hasCode,
  isUtf8,
  quoteBytes,
  SoukError,
  unlessCode,
} from "../src/index.ts";

test("byte strings hold any bytes", () => {
  fc.assert(
    fc.property(
      fc.uint8Array(),
      (bytes) => void expect([...bytesOf(byteStringOf(bytes))]).toEqual([...bytes]),
    ),
  );
});

test("text becomes UTF-8, and keeps a byte-order mark", () => {
  expect(encodeText("é名")).toBe("\xc3\xa9\xe5\x90\x8d");
  expect(decodeText(encodeText("\ufeffé"))).toBe("\ufeffé");
  expect([isUtf8("\xc3\xa9"), isUtf8("\xe9")]).toEqual([true, false]);
  expect(() => byteString("名")).toThrow("use encodeText");
});

test("quoted bytes cannot steer a terminal or forge a log line", () => {
  expect(quoteBytes("a\n\x1b[0m\xe9")).toBe('"a\\n\\u001b[0m\\xe9"');
  expect(quoteBytes(encodeText("é\u009b"))).toBe('"é\\x9b"');
  expect(quoteBytes("abcdef", 3)).toBe('"abc"…');
});

test("a chunk queue gives the same bytes however they are cut", () => {
  const chunks = fc.array(fc.uint8Array({ max: 5, maxLength: 6 }));
  fc.assert(
    fc.property(chunks, fc.array(fc.nat(9)), (pieces, counts) => {
      const queue = new ChunkQueue();
      for (const piece of pieces) queue.push(piece);
      const model = pieces.flatMap((piece) => [...piece]);
      for (const count of counts) {
        expect(queue.indexOf(3, count)).toBe(model.indexOf(3, count));
        const taken = count % 2 ? queue.takeSome(count) : queue.take(Math.min(count, model.length));
        expect([...taken]).toEqual(model.splice(0, taken.length));
        expect(queue.length).toBe(model.length);
      }
    }),
  );
  expect(() => new ChunkQueue().take(1)).toThrow("cannot take 1 of 0 bytes");
});

test("collecting stops at the limit", async () => {
  const chunks = [bytesOf("ab"), bytesOf("cd")];
  expect(byteStringOf(await collectBytes(chunks, 4))).toBe("abcd");
  await expect(collectBytes(chunks, 3, "the body")).rejects.toThrow(
    "the body is 4, above the limit of 3",
  );
});

test("errors are recognised by code, across copies of the package", async () => {
  const other = await import("../src/souk-error.ts?copy");
  const error = new other.SoukError("NoSuchFile", "gone", { path: "a" });
  expect(error).not.toBeInstanceOf(SoukError);
  expect([hasCode(error, "NoSuchFile"), hasCode(error, "FileExists")]).toEqual([true, false]);
  expect(hasCode({ code: "NoSuchFile" }, "NoSuchFile")).toBe(false);
  expect(await unlessCode(Promise.reject(error), "NoSuchFile")).toBeUndefined();
  await expect(unlessCode(Promise.reject(error), "FileExists")).rejects.toBe(error);
});
