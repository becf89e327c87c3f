import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { listenHttp } from "@souk/medium";
import { NAMED_FORMATS, push, sprout } from "@souk/repository";
import { AccessRules } from "@souk/server";
import { brz, copyOfCase, fingerprints, lacks, scratch, startNginx } from "@souk/testing";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { coded, soukOver, startPython, watched } from "./support/servers.ts";

describe.skipIf(lacks("brz", "nginx"))("over HTTP", () => {
  let root: string;
  let souk: Awaited<ReturnType<typeof listenHttp>>;
  const copies: string[] = [];
  beforeAll(async () => {
    root = scratch();
    cpSync(await copyOfCase("sound/2a"), join(root, "trunk"), { recursive: true });
    souk = await listenHttp(soukOver(root), { prefix: "/code" });
  });
  afterAll(async () => {
    await souk.close();
    const [original, ...others] = await fingerprints(join(root, "trunk"), ...copies);
    expect(others).toEqual(copies.map(() => original));
  });

  /** Branches, and pushes into a shared repository, which the replies name by `..`. */
  async function copyThrough(url: string, name: string, options = {}) {
    const client = watched(options);
    const { connections } = client;
    const { branch } = await sprout(
      await connections.openBranch(`${url}trunk`),
      join(scratch(), "copy"),
      connections,
    );
    await connections.initialize(url + name, { ...NAMED_FORMATS["2a"], shared: true });
    await push(branch, `${url + name}/a%20b`, connections);
    copies.push(join(root, name, "a b"));
    expect(client.fileCalls()).toEqual([]);
    return client;
  }

  const behindNginx = (tls = false) =>
    startNginx(root, {
      tls,
      config: `location /code/ { proxy_pass http://127.0.0.1:${souk.port}; client_max_body_size 0; }`,
    });

  test("Souk copies from and to Breezy's WSGI application", async () => {
    const url = `bzr+http://127.0.0.1:${await startPython("wsgi_server.py", root)}/code/`;
    const { connections, verbs } = await copyThrough(url, "wsgi");
    expect(verbs()).not.toContain("hello");
    expect(await (await connections.transport(`${url}wsgi`)).list(".")).toEqual(
      expect.arrayContaining([".bzr", "a%20b"]),
    );
  });

  test("brz copies from and to Souk behind nginx", async () => {
    const { url, requests } = await behindNginx();
    const copy = join(scratch(), "copy");
    await brz(["branch", "--no-tree", `${url}code/trunk`, copy]);
    await brz(["push", "-d", copy, `bzr+${url}code/from-brz`]);
    copies.push(join(root, "from-brz"));
    expect(requests()).toContain("POST /code/trunk/.bzr/smart 200");
  });

  test.each(["bzr+", ""])(
    "Souk reaches Souk behind nginx with TLS, as %shttps://",
    async (prefix) => {
      const { url, certificate } = await behindNginx(true);
      const { verbs } = await copyThrough(`${prefix}${url}code/`, `tls-${prefix.length}`, {
        transport: { ca: [certificate.pem] },
      });
      expect(verbs().includes("hello")).toBe(prefix === "");
    },
  );

  test("a plain web server is probed once, silently, and then read as files", async () => {
    const { url, requests } = await startNginx(root);
    const { connections } = watched();
    await connections.openBranch(`${url}trunk`);
    copies.push(join(scratch(), "copy"));
    await sprout(await connections.openBranch(`${url}trunk`), copies.at(-1), connections);
    await connections.openBranch(`nosmart+${url}trunk/`);
    expect(requests().filter((line) => line.startsWith("POST"))).toHaveLength(1);
    await expect(connections.openBranch(`bzr+${url}trunk`)).rejects.toMatchObject({
      code: "ConnectionFailed",
      message: expect.stringMatching(/HTTP status 40\d, not as a smart server/),
    });
  });

  test("a password in one URL serves the other URLs of that user", async () => {
    mkdirSync(join(root, "private"));
    const access = AccessRules.parse("[/]\n* = read\nann = write\n", "rules");
    const authenticate = (user, password) => user === "ann" && password === "s:cret";
    const { url, close } = await listenHttp(soukOver(root, { access }), { authenticate });
    const { connections } = watched();
    onTestFinished(() => close());
    const trunk = await connections.openBranch(`${url}trunk`);
    await expect(push(trunk, `${url}private/a`, connections)).rejects.toMatchObject(
      coded("PermissionDenied"),
    );
    await push(trunk, `${url.replace("//", "//ann:s%3Acret@")}private/a`, connections);
    await push(trunk, `${url.replace("//", "//ann@")}private/b`, connections);
    copies.push(join(root, "private/b"));
  });
});
