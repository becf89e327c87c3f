import { collectBytes, equalBytes } from "@souk/bytes";
import { freePort } from "@souk/testing";
import { describe, expect, test } from "vitest";
import { all, contentOf, failsWith, noise } from "../src/contract/cases.ts";
import { httpPoster, httpTransport } from "../src/http/index.ts";
import { followRedirects, openTransport } from "../src/index.ts";
import { type Handler, mockHttp } from "./support/mock-http.ts";

const FORMAT = "Bazaar-NG meta directory, format 1\n";
const redirectTo =
  (base: string): Handler =>
  (request, response) =>
    response.writeHead(301, { location: base + request.url.replace("/old/", "") }).end();
const basic = (login: string) => `Basic ${btoa(login)}`;
const guarded =
  (login: string, handler: Handler): Handler =>
  (request, response, body) =>
    request.headers.authorization === basic(login)
      ? handler(request, response, body)
      : response.writeHead(401, { "www-authenticate": 'Basic realm="r"' }).end();

test.each([500, 502, 503, 429])(
  "HTTP %i is retried a few times, and is never a missing file",
  async (status) => {
    const server = await mockHttp((_, response) => response.writeHead(status).end());
    const t = httpTransport(server.url, { retries: 1 });
    const reads = [
      t.has("a"),
      t.get("a"),
      all(t.getStream("a")),
      all(t.readv("a", [{ offset: 0, length: 1 }])),
    ];
    await Promise.all(reads.map((read) => failsWith(read, "Unavailable")));
    expect(server.requests).toHaveLength(8);
  },
);

test("a read outlives a 503 and a dropped connection", async () => {
  const replies = [(r) => r.writeHead(503).end(), (r) => r.destroy(), (r) => r.end("text")];
  const server = await mockHttp((_, response) => replies.shift()(response));
  expect(await contentOf(httpTransport(server.url), "a")).toBe("text");
});

test("silence before or within a reply is a time-out, and a closed port a failed connection", async () => {
  const server = await mockHttp(
    (request, response) => request.url === "/body" && response.write("x"),
  );
  const t = httpTransport(server.url, { timeout: 50, retries: 0 });
  await Promise.all([t.has("head"), t.get("body")].map((read) => failsWith(read, "TimedOut")));
  await failsWith(
    httpTransport(`http://127.0.0.1:${await freePort()}/`, { retries: 0 }).has("a"),
    "ConnectionFailed",
  );
});

test("a signal stops a read that is under way", async () => {
  const stop = new AbortController();
  const server = await mockHttp((_, response) =>
    response.write("x", () => stop.abort(new Error("enough"))),
  );
  await expect(httpTransport(server.url).get("a", { signal: stop.signal })).rejects.toThrow(
    "enough",
  );
});

test("a stream that is cut goes on, but not into another version of the file", async () => {
  const file = noise(200_000);
  const server = await mockHttp((request, response) => {
    const isFirst = server.requests.filter(({ url }) => url === request.url).length === 1;
    if (!isFirst) return response.end(request.url === "/same" ? file : file.toReversed());
    response.writeHead(200, { "content-length": file.length });
    return response.write(file.subarray(0, 90_000), () => response.socket.end());
  });
  const t = httpTransport(server.url);
  expect(equalBytes(await collectBytes(t.getStream("same")), file)).toBe(true);
  await expect(collectBytes(t.getStream("changed"))).rejects.toThrow("changed while it was read");
});

test("a server that refuses HEAD can still be asked what it has", async () => {
  const server = await mockHttp(({ method, url }, response) =>
    response.writeHead(method === "HEAD" ? 405 : url === "/a" ? 200 : 404).end("text"),
  );
  const t = httpTransport(server.url);
  expect([(await t.stat("a")).size, await t.has("b")]).toEqual([4, false]);
});

describe("redirects", () => {
  test("a moved branch is adopted, the user is told once, and the marker is not read twice", async () => {
    const there = await mockHttp((_, response) => response.end(FORMAT));
    const here = await mockHttp(redirectTo(`${there.url}new/`));
    const told = [];
    const old = await openTransport(`${here.url}old,branch=b`, {
      onRedirect: (...urls) => told.push(urls),
    });
    const moved = await followRedirects(old);
    expect([moved.url, moved.segmentParameters.get("branch")]).toEqual([`${there.url}new/`, "b"]);
    expect(await contentOf(moved, ".bzr/branch-format")).toBe(FORMAT);
    expect(there.requests).toHaveLength(1);
    await followRedirects(old);
    expect(told).toEqual([[`${here.url}old/`, `${there.url}new/`]]);
  });

  test.each<[string, Handler]>([
    ["nothing", (_, response) => response.writeHead(404).end()],
    ["a web page", (_, response) => response.end("<html>Please log in</html>")],
  ])("a place that has %s is not adopted", async (_, handler) => {
    const there = await mockHttp(handler);
    const told = [];
    const old = httpTransport(`${(await mockHttp(redirectTo(there.url))).url}old`, {
      onRedirect: (url) => told.push(url),
    });
    expect([await followRedirects(old), told]).toEqual([old, []]);
  });

  test("a loop ends, and so does a redirect to another scheme", async () => {
    const server = await mockHttp(({ url }, response) =>
      response.writeHead(302, { location: url === "/loop" ? url : "file:///a" }).end(),
    );
    await expect(httpTransport(server.url).get("loop")).rejects.toThrow("more than 10 times");
    await expect(httpTransport(server.url).get("other")).rejects.toThrow(
      "not valid or not as secure",
    );
    expect(server.requests).toHaveLength(12);
  });

  test("a login does not follow to another server, even one that asks for it", async () => {
    const there = await mockHttp(guarded("never", () => {}));
    const here = await mockHttp(guarded("ann:s3cret", redirectTo(there.url)));
    const asked = [];
    const t = httpTransport(`http://ann:s3cret@127.0.0.1:${here.port}/old/`, {
      credentials: (request) => void asked.push(request),
    });
    await failsWith(t.get("a"), "PermissionDenied");
    expect(there.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
    expect(asked).toMatchObject([{ port: there.port, user: undefined, redirected: true }]);
  });
});

describe("httpPoster", () => {
  const body = { length: 5, chunks: () => [Buffer.from("he"), Buffer.from("llo")] };

  test("posts below the folder, again after a challenge, and then with the login at once", async () => {
    const server = await mockHttp(
      guarded("ann:pw", (request, response, sent) => response.end(`${request.url} ${sent}`)),
    );
    const post = httpPoster(httpTransport(`http://ann:pw@127.0.0.1:${server.port}/a%20b`));
    for (const _ of [1, 2])
      expect(String(await collectBytes((await post(body)).body))).toBe("/a%20b/.bzr/smart hello");
    expect(server.requests).toHaveLength(3);
  });

  test("never repeats a request that was cut off, and can be kept from prompting", async () => {
    const server = await mockHttp((request, response) =>
      request.url.includes("cut")
        ? response.destroy()
        : guarded("x", () => {})(request, response, undefined),
    );
    const t = httpTransport(server.url, { prompt: () => Promise.reject(new Error("prompted")) });
    await failsWith(httpPoster(t.clone("cut"))(body), "ConnectionLost");
    expect((await httpPoster(t, { prompt: false })(body)).status).toBe(401);
    expect(server.requests).toHaveLength(2);
  });
});
