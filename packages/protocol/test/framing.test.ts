import { SoukError } from "@souk/bytes";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  encodeFailure,
  encodeReply,
  encodeRequest,
  ReplyDecoder,
  readReply,
  readRequest,
} from "../src/index.ts";
import {
  bytes,
  END,
  events,
  joined,
  length4,
  OPENING,
  requestDecoder,
  sized,
  V3,
} from "./messages.ts";

const anyBytes = fc
  .uint8Array({ maxLength: 40 })
  .map((array) => Buffer.from(array).toString("latin1"));
const lineSafe = anyBytes.map((text) => text.replaceAll("\n", "").replaceAll("\x01", ""));
const nested = fc.array(fc.oneof(anyBytes, fc.integer(), fc.array(anyBytes)), { maxLength: 4 });
const cuts = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 });
const requests = fc.constantFrom(1, 2, 3).chain((version) =>
  fc.record({
    version: fc.constant(version),
    verb: fc.constantFrom("get", "put", ...(version === 3 ? ["insert"] : [])),
    args: version === 3 ? nested : fc.array(lineSafe, { maxLength: 4 }),
    chunks: fc.array(anyBytes, { minLength: 1, maxLength: 4 }),
  }),
);
const code = (code) => expect.objectContaining({ code });

async function encoded({ version, verb, args, chunks }) {
  const body = { put: bytes(chunks[0]), insert: { stream: chunks.map(bytes) } }[verb];
  const sent = { put: [chunks[0]], insert: chunks }[verb] ?? [];
  return {
    wire: await joined(encodeRequest({ verb, args, body }, { version })),
    expected: [expect.objectContaining({ kind: "request", version, verb, args }), ...sent, END],
  };
}

/** Reads exactly what is asked for, as from a pipe. */
function pipeOf(input: string) {
  const pipe = {
    at: 0,
    read: async (needed) => {
      expect(needed).toBeGreaterThan(0);
      pipe.at += needed;
      return pipe.at - needed < input.length
        ? bytes(input.slice(pipe.at - needed, pipe.at))
        : undefined;
    },
  };
  return pipe;
}

describe("requests", () => {
  test("of mixed versions survive being cut anywhere", () =>
    fc.assert(
      fc.asyncProperty(fc.array(requests, { maxLength: 4 }), cuts, async (list, sizes) => {
        const all = await Promise.all(list.map(encoded));
        const found = events(requestDecoder(), all.map(({ wire }) => wire).join(""), sizes);
        expect(found).toEqual(all.flatMap(({ expected }) => expected));
      }),
    ));

  test("are never read past their end", () =>
    fc.assert(
      fc.asyncProperty(requests, async (request) => {
        const { wire } = await encoded(request);
        const pipe = pipeOf(`${wire}next`);
        await (await readRequest(requestDecoder(), pipe.read)).body.skip();
        expect(pipe.at).toBe(wire.length);
      }),
    ));

  test("that end early are a lost connection, and no request is not", async () => {
    const { wire } = await encoded({ version: 3, verb: "put", args: ["a"], chunks: ["abc"] });
    expect(await readRequest(requestDecoder(), pipeOf("").read)).toBeUndefined();
    for (let length = 1; length < wire.length; length++) {
      const reading = readRequest(requestDecoder(), pipeOf(wire.slice(0, length)).read);
      await expect(reading.then(({ body }) => body.whole())).rejects.toEqual(
        code("ConnectionLost"),
      );
    }
  });

  test.each([1, 2, 3])(
    "in version %i go on after an unknown verb, with or without a body",
    async (version) => {
      for (const body of [undefined, bytes("get\x01x\n")]) {
        const first = await joined(encodeRequest({ verb: "what", args: [], body }, { version }));
        const verbs = events(requestDecoder(), `${first}get\x01a\n`, [1]).filter(
          ({ verb }) => verb,
        );
        expect(verbs).toMatchObject([
          { verb: "what", version },
          { verb: "get", args: ["a"], version: 1 },
        ]);
      }
    },
  );

  test.each([
    ["bad bencode", `${OPENING}s${sized("l3:get")}b${sized("abc")}e`],
    ["no verb", `${OPENING}s${sized("le")}e`],
    ["no arguments", `${OPENING}e`],
    ["a body first", `${OPENING}b${sized("e")}e`],
    ["headers that are a list", `${V3}${sized("le")}s${sized("l3:gete")}e`],
    ["arguments twice", `${OPENING}s${sized("l3:pute")}s${sized("le")}e`],
    ["an unknown status", `${OPENING}s${sized("l3:pute")}oXe`],
  ])("go on after one with %s", (_, bad) => {
    expect(events(requestDecoder(), `${bad}get\n`, [1]).slice(-3)).toMatchObject([
      { kind: "invalid", error: { code: "Malformed" } },
      { verb: "get" },
      END,
    ]);
  });

  test.each([`${OPENING}x`, "put\nten\n", "put\n-1\n", "put\n1\nabdone\n"])(
    "stop for good at %j",
    (bad) => {
      const decoder = requestDecoder();
      expect(() => events(decoder, bad)).toThrow(code("Malformed"));
      expect(decoder.broken).toBe(true);
      expect(() => events(decoder, "get\n")).toThrow(code("Malformed"));
    },
  );

  const put = `${OPENING}s${sized("l3:pute")}`;
  test.each([
    ["maxHeaderBytes", V3 + length4(101)],
    ["maxArgumentBytes", `${OPENING}s${length4(101)}`],
    ["maxBodyBytes", `${put}b${length4(101)}`],
    ["maxBodyBytes", `${put}b${sized("x".repeat(60))}b${length4(41)}`],
    ["maxBodyBytes", "put\n101\n"],
    ["maxChunkBytes", `${OPENING}s${sized("l6:inserte")}b${length4(101)}`],
    ["maxLineBytes", "x".repeat(101)],
    ["maxDepth", `${OPENING}s${sized("l".repeat(101))}`],
  ])("are refused past %s, on the length announced", (limit, start) => {
    expect(() => events(requestDecoder({ [limit]: 100 }), start)).toThrow(code("LimitExceeded"));
    expect(() => events(requestDecoder({ [limit]: 101 }), start)).not.toThrow();
  });

  test("refuse what their version cannot carry", () => {
    for (const request of [
      { args: ["a\nb"] },
      { args: ["\x01"] },
      { args: [["a"]] },
      { args: [], body: { stream: [] } },
    ]) {
      expect(() => encodeRequest({ verb: "put", ...request }, { version: 2 })).toThrow(
        code("NotSupported"),
      );
    }
  });

  test("pass large chunks through without copying", async () => {
    const large = new Uint8Array(1 << 20);
    const decoder = requestDecoder();
    const message = encodeRequest(
      { verb: "insert", args: [], body: { stream: [large] } },
      { version: 3 },
    );
    for await (const batch of message) for (const chunk of batch) decoder.push(chunk);
    const { body } = await readRequest(decoder, pipeOf("").read);
    expect((await body.whole()).buffer).toBe(large.buffer);
  });
});

describe("replies", () => {
  test("keep the boundaries of a stream's chunks, and the error that ends it", () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(2, 3),
        fc.array(anyBytes, { minLength: 1 }),
        fc.boolean(),
        async (version, chunks, fails) => {
          async function* stream() {
            yield bytes(chunks[0]);
            yield chunks.slice(1).map(bytes);
            if (fails) throw new SoukError("NoSuchRevision", "gone", { revisionId: "r\n1" });
          }
          const wire = await joined(
            encodeReply({ args: ["ok"], body: { stream: stream() } }, { version }),
          );
          const pipe = pipeOf(`${wire}next`);
          const { body } = await readReply({ version, body: "stream" }, pipe.read);
          const found = [];
          const reading = (async () => {
            for await (const batch of body.chunks())
              found.push(...batch.map((chunk) => Buffer.from(chunk)));
          })();
          if (fails)
            await expect(reading).rejects.toMatchObject({
              code: "NoSuchRevision",
              data: { revisionId: "r\n1" },
            });
          else await reading;
          expect([found, pipe.at, body.ended]).toEqual([chunks.map(bytes), wire.length, true]);
        },
      ),
    ));

  test.each([1, 2, 3])("in version %i tell errors and unknown verbs from success", (version) => {
    for (const args of [
      ["UnknownMethod", "x.y"],
      ["NoSuchFile", "a"],
    ]) {
      const wire = Buffer.from(encodeFailure(args, { version })).toString("latin1");
      expect(events(new ReplyDecoder({ version, body: "bytes" }), wire, [1])).toMatchObject([
        { failed: true, args },
        END,
      ]);
    }
  });

  test("in another version are noticed at the first wrong byte", () => {
    expect(() => events(new ReplyDecoder({ version: 3, body: "none" }), "e")).toThrow(
      code("UnexpectedVersion"),
    );
  });

  test("send a sized body as it comes, and fail if its size is wrong", async () => {
    const reply = (length) =>
      joined(
        encodeReply(
          { args: ["ok"], body: { length, chunks: [bytes("ab"), bytes("c")] } },
          { version: 1 },
        ),
      );
    expect(await reply(3)).toBe("ok\n3\nabcdone\n");
    await expect(reply(2)).rejects.toEqual(code("InvalidArgument"));
    await expect(reply(4)).rejects.toEqual(code("InvalidArgument"));
  });
});
