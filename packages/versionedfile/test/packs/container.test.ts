import { askBreezy, lacks } from "@souk/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  containerBody,
  containerEnd,
  containerRecord,
  containerStart,
} from "../../src/packs/container.ts";
import { ContainerDecoder } from "../../src/packs/container-decoder.ts";

const START = "Bazaar pack format 1 (introduced in 0.18)\n";
const bytes = (text) => Buffer.from(text, "latin1");
const encode = (records) =>
  Buffer.concat([
    containerStart(),
    ...records.flatMap(({ body, names }) => containerRecord([bytes(body)], names)),
    containerEnd(),
  ]);

function decode(whole, step = whole.length, options = {}) {
  const decoder = new ContainerDecoder(options);
  const records = [];
  for (let at = 0; at < whole.length; at += step)
    records.push(...decoder.push(whole.subarray(at, at + step)));
  decoder.end();
  return records;
}
const plain = (records) =>
  records.map(({ names, body }) => ({ names, body: Buffer.from(body).toString("latin1") }));

describe("containers", () => {
  it("decodes what it encodes, cut anywhere, and says where each record lies", () => {
    const name = fc.array(fc.stringMatching(/^[!-~]{1,8}$/), { minLength: 1, maxLength: 3 });
    const record = fc.record({
      names: fc.array(name, { maxLength: 3 }),
      body: fc.stringMatching(/^[BE0-9\n\xff]{0,40}$/),
    });
    fc.assert(
      fc.property(fc.array(record), fc.integer({ min: 1, max: 70 }), (records, step) => {
        const whole = encode(records);
        const decoded = decode(whole, step);
        expect(plain(decoded)).toEqual(records);
        for (const { offset, length, body } of decoded) {
          expect(containerBody(whole.subarray(offset, offset + length), "f", offset)).toEqual(body);
        }
      }),
    );
  });

  it("gathers a large body from small chunks", () => {
    const records = [
      { names: [], body: "0123456".repeat(500_000) },
      { names: [], body: "after" },
    ];
    expect(plain(decode(encode(records), 65_000))).toEqual(records);
  });

  it.each([
    ["Bazaar pack format 2", /begins with/],
    [`${START}X`, /unknown kind "X" at byte 42/],
    [`${START}B-1\n\nE`, /bad record length/],
    [`${START}B1\na b\n\nxE`, /bad record name/],
    [`${START}B5\n\nab`, /ends too soon/],
    [`${START}EE`, /after its end/],
  ])("refuses %j", (text, message) => {
    expect(() => decode(bytes(text), 1, { file: "a.pack" })).toThrow(message);
  });

  it("refuses a record or a header past its limit before the rest arrives", () => {
    const push = (text) => () =>
      new ContainerDecoder({ maxRecordSize: 10, maxHeaderSize: 20 }).push(bytes(START + text));
    expect(push("B11\n")).toThrow(/record is 11, above the limit of 10/);
    expect(push(`B1\n${"a\n".repeat(20)}`)).toThrow(/header/);
    expect(push(`B${"1".repeat(30)}`)).toThrow(/header/);
  });

  it("refuses a name that would change the framing", () => {
    for (const name of [[], [""], ["a\nb"], ["a\0b"]])
      expect(() => containerRecord([], [name])).toThrow(/cannot name/);
  });

  it("names the file and offset of a range that is not one record", () => {
    for (const text of ["", "B", "B3\n\nab", "B1\n\nab", "B\n\n", "B2\nname"]) {
      expect(() => containerBody(bytes(text), "a.pack", 7)).toThrow(
        /a\.pack has no record .* at byte 7/,
      );
    }
  });

  it.skipIf(lacks("brz"))("writes the bytes that Breezy writes", async () => {
    const records = [
      { names: [["a", "b"], ["c"]], body: "one\n" },
      { names: [], body: "" },
    ];
    const theirs = await askBreezy(
      `from breezy.bzr.pack import ContainerSerialiser
s = ContainerSerialiser()
body = b"".join(s.bytes_record(r["body"].encode(), [[p.encode() for p in n] for n in r["names"]]) for r in given)
answer = (s.begin() + body + s.end()).decode()`,
      records,
    );
    expect(encode(records).toString()).toBe(theirs);
  });
});
