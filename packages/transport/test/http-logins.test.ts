import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { bytesOf } from "@souk/bytes";
import {
  lacks,
  scratch,
  startApache,
  startNginx,
  startTinyproxy,
  type WebServer,
} from "@souk/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { contentOf, failsWith } from "../src/contract/cases.ts";
import { bestChallenge, signer } from "../src/http/challenges.ts";
import { openTransport } from "../src/index.ts";

const PASSWORD = "s3crét:@";
const ESCAPED = encodeURIComponent(PASSWORD);

function site(...folders: string[]) {
  const root = scratch();
  for (const folder of folders) {
    mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, folder, "a b"), "text");
  }
  return root;
}

test.each([
  ["MD5", "8ca523f5e9506fed4657c9700eebdbec"],
  ["SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"],
])(
  "Digest with %s gives the answer of RFC 7616, and is preferred to Basic",
  (algorithm, response) => {
    const challenge = bestChallenge(
      `Negotiate, Basic realm="a, Digest", Digest realm="http-auth@example.org", qop="auth, auth-int", algorithm=${algorithm}, nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"`,
    );
    const sign = signer(
      challenge,
      { user: "Mufasa", password: "Circle of Life" },
      "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ",
    );
    expect(sign("GET", "/dir/index.html")).toContain(`response="${response}"`);
  },
);

describe.skipIf(lacks("apache2-bin")).each(["Basic", "Digest"])("%s on Apache", (kind) => {
  let server: WebServer;
  const at = (login: string, scheme = "http") => `${scheme}://${login}127.0.0.1:${server.port}/d/`;
  beforeAll(async () => {
    const hash = (name: string, text: string, form) => createHash(name).update(text).digest(form);
    const passwords =
      kind === "Basic"
        ? `ann:{SHA}${hash("sha1", PASSWORD, "base64")}\n`
        : `ann:Code:${hash("md5", `ann:Code:${PASSWORD}`, "hex")}\n`;
    const config = `<Location />\nAuthType ${kind}\nAuthName Code\nAuthUserFile passwords\nRequire valid-user\n</Location>`;
    server = await startApache(site("d"), { passwords, config });
  });

  test("the URL's login serves clones and writes, after one challenge", async () => {
    const t = await openTransport(at(`ann:${ESCAPED}@`, "http+webdav"));
    await t.put("new", bytesOf("written"));
    expect(await contentOf(t.clone(".."), "d/new")).toBe("written");
    expect(server.requests().filter((line) => line.endsWith("401"))).toHaveLength(1);
    expect(t.url).toBe(at("ann@", "http+webdav"));
  });

  test("a stored login is asked for by host, path and realm", async () => {
    const asked = [];
    const credentials = (request) => asked.push(request) && { user: "ann", password: PASSWORD };
    expect(await contentOf(await openTransport(at(""), { credentials }), "a%20b")).toBe("text");
    expect(asked).toEqual([
      { scheme: "http", host: "127.0.0.1", port: server.port, path: "/d/a b", realm: "Code" },
    ]);
  });

  test("requests at once share the prompt, and a typing mistake gets another", async () => {
    const typed = ["wrong", PASSWORD, "never asked for"];
    const t = await openTransport(at("ann@"), {
      prompt: async ({ user }) => ({ user, password: typed.shift() }),
    });
    expect(await Promise.all([1, 2, 3].map(() => contentOf(t, "a%20b")))).toEqual([
      "text",
      "text",
      "text",
    ]);
    expect(typed).toHaveLength(1);
  });

  test("a wrong password is refused, and is nowhere in the error", async () => {
    const error = await (await openTransport(at("ann:hunter2@")))
      .has("a")
      .catch((thrown) => thrown);
    expect(error.message).toMatch(/permission denied.*user name and password are needed/);
    expect(inspect(error, { depth: 9 })).not.toMatch(/hunter2|YW5uOmh1bnRlcj/);
  });
});

describe.skipIf(lacks("nginx", "tinyproxy-bin"))("certificates and proxies", () => {
  let plain: WebServer;
  let secure: WebServer;
  beforeAll(async () => {
    plain = await startNginx(site(""));
    secure = await startNginx(site(""), {
      tls: true,
      config: `location /down { return 301 ${plain.url}a%20b; }`,
    });
  });

  test("an unknown certificate is refused, and so is a redirect to plain HTTP", async () => {
    await expect((await openTransport(secure.url)).has("a")).rejects.toThrow(
      /cannot connect.*self-signed certificate/,
    );
    await expect(
      (await openTransport(secure.url, { ca: secure.certificate.pem })).get("down"),
    ).rejects.toThrow("not as secure");
  });

  test("HTTP and HTTPS go through a proxy that wants a login", async () => {
    const { port, output } = await startTinyproxy("BasicAuth bob pw");
    const through = (login: string, ca = secure.certificate.pem) => ({
      ca,
      retries: 0,
      proxy: () => `http://${login}127.0.0.1:${port}`,
    });
    for (const { url } of [plain, secure]) {
      expect(await contentOf(await openTransport(url, through("bob:pw@")), "a%20b")).toBe("text");
      await expect((await openTransport(url, through(""))).get("a")).rejects.toThrow(
        /proxy.*(407|password)|407.*proxy/i,
      );
    }
    await failsWith(
      (await openTransport(secure.url, through("bob:pw@", ""))).get("a"),
      "ConnectionFailed",
    );
    await expect.poll(output).toContain(`GET ${plain.url}a%20b`);
    expect(output()).toContain(`CONNECT 127.0.0.1:${secure.port}`);
  });
});
