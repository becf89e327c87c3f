import { once } from "node:events";
import { createServer, request } from "node:http";
import { text } from "node:stream/consumers";
import { freePort } from "@souk/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { httpHandler, httpMedium, listenHttp, listenTcp, tcpMedium } from "../src/index.ts";

async function ask(medium, message = "x") {
  const request = medium.request();
  await request.write([Buffer.from(message)]);
  await request.finishWriting();
  const reply = await request.read();
  request.finishReading();
  return reply && String(reply);
}

describe.each([
  ["TCP", listenTcp, (port) => tcpMedium({ host: "127.0.0.1", port })],
  ["HTTP", listenHttp, (port) => httpMedium(`http://127.0.0.1:${port}`)],
])("a %s listener", (_, listen, mediumTo) => {
  async function start(handler, options = {}) {
    const listener = await listen(handler, { port: 0, ...options });
    const medium = mediumTo(listener.port);
    onTestFinished(() => medium.disconnect().then(() => listener.close()));
    return { listener, medium };
  }

  test("lets the request under way finish when it is closed", async () => {
    let closing: Promise<void>;
    const { listener, medium } = await start(async (connection) => {
      await connection.read();
      closing = listener.close();
      await new Promise((done) => setTimeout(done, 50));
      await connection.write([Buffer.from(`${connection.address} ${connection.stopping.aborted}`)]);
    });
    expect(await ask(medium)).toBe("127.0.0.1 true");
    await closing;
    await expect(ask(mediumTo(listener.port))).rejects.toMatchObject({ code: "ConnectionFailed" });
  });

  test("cuts off what outlasts the grace time", async () => {
    let ended = false;
    const { listener, medium } = await start(async (connection) => {
      await connection.write([Buffer.from("wait")]);
      await once(connection.closed, "abort");
      ended = true;
    });
    const request = medium.request();
    await request.finishWriting();
    await request.read();
    await listener.close({ graceMilliseconds: 20 });
    expect(ended).toBe(true);
  });

  test("reports a handler that fails, and goes on", async () => {
    const errors = [];
    const handler = async (connection) => {
      if (String(await connection.read()) === "bad") throw new Error("oops");
      await connection.write([Buffer.from("fine")]);
    };
    const { medium } = await start(handler, { onError: (error) => errors.push(error.message) });
    await ask(medium, "bad").catch(() => {});
    await medium.disconnect();
    expect([await ask(medium), errors]).toEqual(["fine", ["oops"]]);
  });

  test("names a port that is taken", async () => {
    const { listener } = await start(async () => {});
    await expect(listen(async () => {}, { port: listener.port })).rejects.toThrow(
      `cannot listen on ${listener.url}`,
    );
  });
});

test("a refused connection names the server", async () => {
  const port = await freePort();
  await expect(ask(tcpMedium({ host: "127.0.0.1", port }))).rejects.toThrow(
    `cannot connect to bzr://127.0.0.1:${port}/`,
  );
});

describe("the HTTP handler, mounted in an application,", () => {
  async function mount() {
    const seen = { sockets: 0, lengths: [] };
    const describeRequest = async (connection) => {
      let body = "";
      for (let chunk = await connection.read(); chunk; chunk = await connection.read())
        body += chunk;
      if (body === "secret") connection.demandUser?.();
      await connection.write([Buffer.from(`${connection.basePath} ${connection.user} ${body}`)]);
    };
    const handle = httpHandler(describeRequest, {
      prefix: "/code/",
      authenticate: (_, password) => password === "a:b",
    });
    const server = createServer((request, response) => {
      seen.lengths.push(request.headers["content-length"]);
      void handle(request, response, () => response.end("the application"));
    });
    await once(server.on("connection", () => seen.sockets++).listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    const { port } = server.address();
    const send = async (path, options = {}, ...chunks) => {
      const sending = request({ host: "127.0.0.1", port, path, method: "POST", ...options });
      for (const chunk of chunks) sending.write(chunk);
      const [response] = await once(sending.end(), "response");
      return [
        response.statusCode,
        await text(response),
        response.headers["www-authenticate"],
      ].filter(Boolean);
    };
    return { port, seen, send };
  }

  test("takes chunked requests below its prefix, and leaves other paths alone", async () => {
    const { send, seen } = await mount();
    expect(await send("/code/a%20b/.bzr/smart", {}, "x", "y")).toEqual([
      200,
      "/a%20b/ undefined xy",
    ]);
    expect(seen.lengths).toEqual([undefined]);
    expect(await send("/code/.bzr/smart")).toEqual([200, "/ undefined "]);
    for (const path of ["/codex/.bzr/smart", "/.bzr/smart", "/code/a"])
      expect(await send(path)).toEqual([200, "the application"]);
    expect((await send("/code/.bzr/smart", { method: "GET" }))[0]).toBe(405);
    expect(
      (await send("/code/.bzr/smart", { headers: { "Sec-Fetch-Site": "cross-site" } }))[0],
    ).toBe(403);
  });

  test("challenges a wrong password, and a missing one where the server demands it", async () => {
    const { send } = await mount();
    const challenge = 'Basic realm="Bazaar"';
    expect(await send("/code/.bzr/smart", { auth: "ann:wrong" }, "x")).toEqual([401, challenge]);
    expect(await send("/code/.bzr/smart", {}, "secret")).toEqual([
      401,
      expect.anything(),
      challenge,
    ]);
    expect(await send("/code/.bzr/smart", { auth: "ann:a:b" }, "secret")).toEqual([
      200,
      "/ ann secret",
    ]);
  });

  test("gets a Content-Length and one socket from the medium", async () => {
    const { port, seen } = await mount();
    const medium = httpMedium(`http://ann:a%3Ab@127.0.0.1:${port}/code/trunk`);
    expect([await ask(medium, "x"), await ask(medium, "yz")]).toEqual([
      "/trunk/ ann x",
      "/trunk/ ann yz",
    ]);
    await medium.disconnect();
    expect(seen).toEqual({ sockets: 1, lengths: ["1", "2"] });
    const refused = ask(httpMedium(`http://ann:hunter2@127.0.0.1:${port}/code`));
    await expect(refused).rejects.toMatchObject({
      code: "PermissionDenied",
      message: expect.not.stringContaining("hunter2"),
    });
  });
});
