import { writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { concatBytes, equalBytes } from "@souk/bytes";
import { lacks, scratch, startApache, startNginx } from "@souk/testing";
import { expect, test } from "vitest";
import { all, noise } from "../src/contract/cases.ts";
import { httpTransport } from "../src/http/index.ts";
import type { Transport } from "../src/index.ts";
import { mockHttp, type Span, sendSpans, spansOf } from "./support/mock-http.ts";

const FILE = noise(1_500_000);

async function expectRead(t: Transport, path: string, count = 4, file = FILE) {
  const step = Math.floor(file.length / count);
  const ranges = Array.from({ length: count }, (_, n) => ({ offset: 7 + n * step, length: 100 }));
  const wanted = ranges.map(({ offset, length }) => file.subarray(offset, offset + length));
  const found = (await all(t.readv(path, ranges))).flat();
  expect(equalBytes(concatBytes(found), concatBytes(wanted))).toBe(true);
}

type Fault = (response: ServerResponse, spans: Span[]) => unknown;
const onMany =
  (fault: Fault): Fault =>
  (response, spans) =>
    spans.length > 1 ? fault(response, spans) : sendSpans(response, FILE, spans);
const onAny =
  (fault: Fault): Fault =>
  (response, spans) =>
    spans.length > 0 ? fault(response, spans) : sendSpans(response, FILE, spans);

const ignore: Fault = (response) => sendSpans(response, FILE, []);
const cutShort: Fault = (response, spans) => sendSpans(response, FILE, spans, 1);
const cap: Fault = (response, spans) =>
  sendSpans(
    response,
    FILE,
    spans.map(([first]) => [first, first + 49]),
  );
const unlabelled: Fault = (response, [[first, last]]) =>
  response.writeHead(206).end(FILE.subarray(first, last + 1));
const refuse =
  (status: number): Fault =>
  (response) =>
    response.writeHead(status).end();

/** For each fault: the number of ranges in each request for the next file. */
const SINGLY = [1, 1, 1, 1];
const WHOLE = [0];
const FAULTS: [string, Fault, number[]][] = [
  ["does all as asked", (response, spans) => sendSpans(response, FILE, spans), [4]],
  ["ignores many ranges", onMany(ignore), SINGLY],
  [
    "merges ranges",
    onMany((response, spans) => sendSpans(response, FILE, [[spans[0][0], spans.at(-1)[1]]])),
    SINGLY,
  ],
  [
    "reorders ranges",
    onMany((response, spans) => sendSpans(response, FILE, spans.toReversed())),
    SINGLY,
  ],
  [
    "sends only the first range",
    onMany((response, [first]) => sendSpans(response, FILE, [first])),
    SINGLY,
  ],
  [
    "drops the last range",
    onMany((response, spans) => sendSpans(response, FILE, spans.slice(0, -1))),
    SINGLY,
  ],
  ["cuts each part by a byte", onMany(cutShort), SINGLY],
  ["refuses a long header", onMany(refuse(400)), SINGLY],
  ["calls many ranges unsatisfiable", onMany(refuse(416)), SINGLY],
  [
    "hangs up in a multipart reply",
    onMany((response) =>
      response
        .writeHead(206, { "content-type": "multipart/byteranges; boundary=B" })
        .write("--B\r\n", () => response.destroy()),
    ),
    SINGLY,
  ],
  ["ignores all ranges", ignore, WHOLE],
  ["cuts every range by a byte", onAny(cutShort), WHOLE],
  ["cuts every range and says so", onAny(cap), WHOLE],
  [
    "sends other ranges",
    onAny((response, spans) =>
      sendSpans(
        response,
        FILE,
        spans.map(([a, b]) => [a + 1, b + 1]),
      ),
    ),
    WHOLE,
  ],
  ["sends a 206 with no Content-Range", onAny(unlabelled), WHOLE],
  ["calls every range unsatisfiable", onAny(refuse(416)), WHOLE],
];

test.each(FAULTS)(
  "a server that %s gives the right bytes, and is remembered",
  async (_, fault, next) => {
    const server = await mockHttp((request, response) => fault(response, spansOf(request)));
    const t = httpTransport(server.url, { retries: 1 });
    await expectRead(t, "a");
    await expectRead(t.clone("d"), "b");
    const later = server.requests.filter(({ url }) => url === "/d/b");
    expect(later.map((request) => spansOf(request).length)).toEqual(next);
    await t.disconnect();
  },
);

test("a whole file is downloaded once, until it changes", async () => {
  let file = noise(50_000);
  const server = await mockHttp((_, response) => sendSpans(response, file, []));
  const t = httpTransport(server.url);
  const downloads = () => server.requests.filter(({ method }) => method === "GET").length;
  for (let n = 0; n < 3; n++) await expectRead(t, "a", 4, file);
  await Promise.all([1, 2, 3].map(() => expectRead(t, "a", 3, file)));
  expect(downloads()).toBe(1);
  file = noise(60_000).reverse();
  await expectRead(t, "a", 4, file);
  await Promise.all([1, 2, 3].map(() => expectRead(t, "b", 3, file)));
  expect(downloads()).toBe(3);
  await t.disconnect();
});

test("a passing failure does not step down", async () => {
  const server = await mockHttp((request, response) =>
    server.requests.length === 1 ? response.destroy() : sendSpans(response, FILE, spansOf(request)),
  );
  await expectRead(httpTransport(server.url), "a");
  expect(server.requests.map((request) => spansOf(request).length)).toEqual([4, 4]);
});

test("requests one after another share a connection", async () => {
  const server = await mockHttp((request, response) => sendSpans(response, FILE, spansOf(request)));
  const t = httpTransport(server.url);
  for (let n = 0; n < 10; n++) {
    await t.clone(`d${n}`).has("a");
    await expectRead(t, "a");
  }
  expect(new Set(server.requests.map(({ socket }) => socket)).size).toBeLessThanOrEqual(2);
});

for (const [debian, start] of [
  ["nginx", startNginx],
  ["apache2-bin", startApache],
] as const) {
  test.skipIf(lacks(debian))(`${debian} gives 1,000 ranges in five requests`, async () => {
    const root = scratch();
    writeFileSync(join(root, "a"), FILE);
    const server = await start(root);
    await expectRead(httpTransport(server.url), "a", 1000);
    await expect.poll(server.requests).toEqual(Array(5).fill("GET /a 206"));
  });
}
