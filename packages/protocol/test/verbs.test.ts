import { join } from "node:path";
import { PROJECT_ROOT, run } from "@souk/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as protocol from "../src/index.ts";
import { bytes } from "./messages.ts";
import { verbReference } from "./verb-reference.ts";

const { VERBS, argsFromWire, argsToWire, replyFromWire, replyToWire } = protocol;
const code = (code) => expect.objectContaining({ code });

test("docs/verbs.md is made from the table", async () => {
  await expect(verbReference()).toMatchFileSnapshot(join(PROJECT_ROOT, "docs/verbs.md"));
});

test("the package works without Node's Buffer", async () => {
  const program = `
    delete globalThis.Buffer;
    const p = await import(${JSON.stringify(join(import.meta.dirname, "../dist/index.js"))});
    const decoder = new p.RequestDecoder({ bodyOf: () => "bytes" });
    const request = { verb: "put", args: ["\\xff"], body: Uint8Array.of(7) };
    for await (const batch of p.encodeRequest(request, { version: 3 })) decoder.push(...batch);
    const { args, body } = await p.readRequest(decoder, async () => undefined);
    console.log(args[0].charCodeAt(0), ...(await body.whole()));`;
  expect(await run(process.execPath, ["--input-type=module", "-e", program])).toBe("255 7\n");
});

describe("arguments", () => {
  test.each([
    ["mkdir", ["a", ""], { path: "a" }],
    ["put_non_atomic", ["a", "420", "T", ""], { path: "a", mode: 420, createParent: true }],
    ["Branch.lock_write", ["a"], { path: "a" }],
    ["Branch.lock_write", ["a", "", "r"], { path: "a", repositoryToken: "r" }],
    [
      "Branch.set_parent_location",
      ["a", "b", "", "\xc3\xa9"],
      { path: "a", branchToken: "b", location: "é" },
    ],
    ["Repository.get_parent_map", ["a", "x", "y"], { path: "a", revisionIds: ["x", "y"] }],
    [
      "Repository.get_rev_id_for_revno",
      ["a", 1, [2, "r"]],
      { path: "a", revno: 1, known: [2, "r"] },
    ],
  ])("of %s go both ways: %j", (name, wire, values) => {
    expect(argsFromWire(VERBS[name], wire)).toEqual(values);
    expect(argsToWire(VERBS[name], values)).toEqual(wire);
  });

  test.each([
    ["get", [], "path is missing"],
    ["get", ["a", "b"], "there are 2 values, not 1"],
    ["get", [1], "path is not valid"],
    ["mkdir", ["a", "0x10"], "mode is not valid"],
    ["Branch.set_parent_location", ["a", "", "", "\xff"], "location is not valid"],
  ])("of %s are refused: %j", (name, wire, problem) => {
    expect(() => argsFromWire(VERBS[name], wire)).toThrow(
      expect.objectContaining({ code: "Malformed", message: `bad arguments: ${problem}` }),
    );
  });

  test("that hold text where bytes belong are refused, not mangled", () => {
    expect(() => argsToWire(VERBS.get, { path: "日本" })).toThrow(code("InvalidArgument"));
  });
});

test("a reply takes the form that fits", () => {
  const verb = VERBS["Repository.get_rev_id_for_revno"];
  const incomplete = { status: "history-incomplete", revno: 2, revisionId: "r" };
  expect(replyFromWire(verb, replyToWire(verb, incomplete))).toEqual(incomplete);
  expect(replyFromWire(verb, ["ok", "r"])).toEqual({ status: "ok", revisionId: "r" });
  expect(() => replyFromWire(verb, ["maybe", "r"])).toThrow(code("Malformed"));
  expect(replyFromWire(VERBS.stat, ["stat", "3", "0100644"]).mode).toBe(0o100644);
});

describe("bodies", () => {
  const id = fc.stringMatching(/^[!-9;-~\x80-\xff]{1,12}$/);
  const pair = fc.tuple(id, id);
  const record = (model, requiredKeys?) =>
    fc.record(model, { requiredKeys, noNullPrototype: true });
  const mapOf = (key, value) => fc.array(fc.tuple(key, value)).map((entries) => new Map(entries));
  const moment = record({ timestamp: fc.nat().map((n) => n / 8), timezone: fc.integer() });
  test.each(
    Object.entries({
      linesBody: fc.array(id),
      rangesBody: fc.array(record({ offset: fc.nat(), length: fc.nat() })),
      parentsBody: record({
        parents: mapOf(id, fc.array(id)),
        missing: fc.array(id).map((ids) => ids.sort()),
      }),
      textKeysBody: fc.array(pair),
      missingKeysBody: fc.array(pair),
      textHeader: record({ index: fc.nat(), absent: pair }, ["index"]),
      statisticsBody: record(
        { revisions: fc.nat(), committers: fc.nat(), first: moment, latest: moment },
        ["revisions"],
      ),
      reconcileBody: record({ garbageInventories: fc.nat(), inconsistentParents: fc.nat() }),
      annotationsBody: fc.array(record({ origin: id, line: id })),
      missingBasis: record({ resumeTokens: fc.array(id), missingKeys: fc.array(pair) }),
      branchesBody: mapOf(id, record({ kind: fc.constantFrom("branch", "ref"), formatOrUrl: id })),
      referencesBody: fc.array(
        record({ fileId: id, location: id, path: id }, ["fileId", "location"]),
      ),
    }),
  )("%s reads what it writes", (name, values) => {
    const { encode, decode } = new Map(Object.entries(protocol)).get(name);
    fc.assert(
      fc.property(values, (value) => void expect(decode(encode(value))).toEqual(value)),
      { numRuns: 30 },
    );
  });

  test("ranges are counted before they are read", () => {
    expect(protocol.rangesBody.decode(bytes("0,1\n2,3\n"), 2)).toHaveLength(2);
    expect(() => protocol.rangesBody.decode(bytes("0,1\n2,3\nx"), 2)).toThrow(
      code("LimitExceeded"),
    );
  });
});
