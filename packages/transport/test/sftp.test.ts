import { spawn } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  existsSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { connect, type Socket } from "node:net";
import { join } from "node:path";
import { bytesOf, collectBytes, equalBytes } from "@souk/bytes";
import { lacks, run, type SshServer, scratch, startSshd } from "@souk/testing";
import ssh2 from "ssh2";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { contentOf, failsWith, noise } from "../src/contract/cases.ts";
import type { NetworkOptions, SshSettings } from "../src/index.ts";
import { sftpTransport } from "../src/sftp/index.ts";
import { KnownHost } from "../src/sftp/known-hosts.ts";
import { mockTcp } from "./support/mock-tcp.ts";
import { sshOptions } from "./support/served.ts";

describe.skipIf(lacks("openssh-server"))("SFTP on OpenSSH", () => {
  let server: SshServer;
  let home: string;
  let knownHosts: string;
  beforeAll(async () => {
    home = scratch();
    writeFileSync(join(home, "a"), "one");
    server = await startSshd({ sftpArguments: `-d ${home}` });
    knownHosts = readFileSync(server.knownHostsFile, "utf8");
  });
  function open(
    settings: Partial<SshSettings> = {},
    options: NetworkOptions = {},
    port = server.port,
  ) {
    const ssh = async (target) => ({ ...(await sshOptions(server).ssh(target)), ...settings });
    const t = sftpTransport(`sftp://127.0.0.1:${port}/~/`, { ssh, ...options });
    onTestFinished(() => t.disconnect());
    return t;
  }
  /** A relay that counts its connections, and calls `watch` with the bytes that have come down. */
  async function relayed(
    watch: (bytes: number, socket: Socket) => void,
    options: NetworkOptions = {},
  ) {
    const seen = { connections: 0, bytes: 0 };
    const port = await mockTcp((socket) => {
      seen.connections++;
      const far = connect(server.port, "127.0.0.1").on("error", () => {});
      socket
        .on("close", () => far.destroy())
        .pipe(far)
        .pipe(socket);
      far.on("data", ({ length }) => {
        seen.bytes += length;
        watch(seen.bytes, socket);
      });
    });
    return {
      seen,
      t: open({ knownHosts: knownHosts.replace(`:${server.port}`, `:${port}`) }, options, port),
    };
  }

  test("it connects on first use, clones share the connection, and /~/ is home", async () => {
    const { t, seen } = await relayed(() => {});
    const clone = t.clone("d");
    expect(seen.connections).toBe(0);
    expect(
      await Promise.all([contentOf(t, "a"), contentOf(clone, "../a"), contentOf(t, `${home}/a`)]),
    ).toEqual(["one", "one", "one"]);
    expect(seen.connections).toBe(1);
  });

  test("a stream goes on over a new connection", async () => {
    const file = noise(6_000_000);
    writeFileSync(join(home, "big"), file);
    const { t, seen } = await relayed(
      (bytes, socket) => bytes > 3_000_000 && seen.connections === 1 && socket.destroy(),
    );
    expect(equalBytes(await collectBytes(t.getStream("big")), file)).toBe(true);
    expect(seen.connections).toBe(2);
  });

  test("a server that falls silent times out", async () => {
    let near: Socket;
    const { t } = await relayed(
      (_, socket) => {
        near = socket;
      },
      { timeout: 3000, retries: 0 },
    );
    await t.has("a");
    near.unpipe();
    await failsWith(t.has("a"), "TimedOut");
    await failsWith(
      open({}, { timeout: 50, retries: 0 }, await mockTcp(() => {})).has("a"),
      "TimedOut",
    );
  });

  test("an unknown, changed or revoked host key is refused, and a hashed entry is found", async () => {
    const other = readFileSync(`${server.keyFile}.pub`, "utf8");
    const fingerprint = (await run("ssh-keygen", ["-lf", server.knownHostsFile])).split(" ")[1];
    await expect(open({ knownHosts: "" }).has("a")).rejects.toThrow(
      `${fingerprint}, is not in known_hosts`,
    );
    await expect(
      open({ knownHosts: `[127.0.0.1]:${server.port} ${other}` }).has("a"),
    ).rejects.toThrow("differs");
    await expect(
      open({ knownHosts: `${knownHosts}@revoked ${knownHosts}` }).has("a"),
    ).rejects.toThrow("revoked");
    const hashed = join(scratch(), "hosts");
    writeFileSync(hashed, knownHosts);
    await run("ssh-keygen", ["-H", "-f", hashed]);
    expect(await open({ knownHosts: readFileSync(hashed, "utf8") }).has("a")).toBe(true);
  });

  test("an agent logs in; one that is gone gives way to the keys; and without either it is refused", async () => {
    const agent = join(scratch(), "agent");
    expect(await open({ agent }).has("a")).toBe(true);
    const child = spawn("ssh-agent", ["-D", "-a", agent], { stdio: "ignore" });
    onTestFinished(() => void child.kill());
    await expect.poll(() => existsSync(agent), { timeout: 20_000 }).toBe(true);
    await run("ssh-add", [server.keyFile], { env: { SSH_AUTH_SOCK: agent } });
    expect(await open({ agent, keys: [] }).has("a")).toBe(true);
    await expect(open({ keys: [] }).has("a")).rejects.toThrow("no key or password was accepted");
  });

  test("the passphrase of a key is asked for once", async () => {
    const file = join(scratch(), "key");
    copyFileSync(server.keyFile, file);
    await run("ssh-keygen", ["-p", "-a", "1", "-N", "sesame", "-f", file]);
    const asked = [];
    const prompt = async ({ key }) => asked.push(key) && { user: "", password: "sesame" };
    const t = open({ keys: [{ name: "mine", content: readFileSync(file) }] }, { prompt });
    await t.has("a");
    await t.disconnect();
    expect([await t.has("a"), asked]).toEqual([true, ["mine"]]);
  });

  test("a new folder keeps the setgid bit that it inherits", async () => {
    const t = open();
    await t.mkdir("shared");
    chmodSync(join(home, "shared"), 0o2775);
    await t.mkdir("shared/d", { mode: 0o777 });
    expect(statSync(join(home, "shared/d")).mode & 0o7777).toBe(0o2777);
    await failsWith(t.get("%FF"), "InvalidUrl");
  });

  test.each([
    ["atomically where the server can", "-P rename,remove"],
    ["in steps where it cannot", "-P posix-rename,fsync"],
  ])("put replaces a file %s", async (_, denied) => {
    const folder = scratch();
    writeFileSync(join(folder, "a"), "old");
    const limited = await startSshd({ sftpArguments: denied });
    const t = sftpTransport(`sftp://127.0.0.1:${limited.port}${folder}`, sshOptions(limited));
    await t.put("a", bytesOf("new"), { sync: true });
    expect([await contentOf(t, "a"), await t.list("")]).toEqual(["new", ["a"]]);
    await t.disconnect();
  });
});

test.each(["password", "keyboard-interactive"] as const)(
  "a server that takes only %s, and gives short reads",
  async (method) => {
    const hostKey = ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 });
    const file = noise(70_000);
    const server = new ssh2.Server({ hostKeys: [hostKey.private] }, (client) => {
      client
        .on("error", () => {})
        .on("authentication", (attempt) => {
          const judge = (password: string) =>
            password === "right" ? attempt.accept() : attempt.reject([method]);
          if (attempt.method !== method) attempt.reject([method]);
          else if (attempt.method === "password") judge(attempt.password);
          else attempt.prompt([{ prompt: "Password:", echo: false }], ([answer]) => judge(answer));
        });
      client.on("session", (session) =>
        session().on("sftp", (accept) => {
          const sftp = accept();
          sftp
            .on("OPEN", (id) => sftp.handle(id, Buffer.from("h")))
            .on("CLOSE", (id) => sftp.status(id, 0));
          sftp.on("FSTAT", (id) => sftp.attrs(id, { size: file.length }));
          sftp.on("READ", (id, _, offset, length) =>
            sftp.data(id, file.subarray(offset, offset + Math.min(length, 9000))),
          );
        }),
      );
    });
    const port = await mockTcp((socket) => server.injectSocket(socket));
    const t = sftpTransport(`sftp://ann:wrong@127.0.0.1:${port}/`, {
      ssh: () => ({ knownHosts: `* ${hostKey.public}` }),
      prompt: async () => ({ user: "ann", password: "right" }),
    });
    expect(equalBytes(await t.get("a"), file)).toBe(true);
    await t.disconnect();
  },
);

test("known_hosts has lists, patterns, exceptions and ports", () => {
  const text =
    "# comment\r\nA.example,*.org,!bad.org,h?st ssh-rsa a2V5\n[b]:2222 ssh-ed25519 a2V5\n@cert-authority * ssh-rsa a2V5\n";
  const trusts = (host: string, port = 22) =>
    new KnownHost(text, host, port).objectionTo(bytesOf("key")) === undefined;
  expect([trusts("a.example"), trusts("x.y.org"), trusts("host"), trusts("b", 2222)]).not.toContain(
    false,
  );
  expect([trusts("bad.org"), trusts("aaexample"), trusts("b"), trusts("host", 2222)]).not.toContain(
    true,
  );
  expect(new KnownHost(text, "host", 22).algorithms).toEqual([
    "rsa-sha2-512",
    "rsa-sha2-256",
    "ssh-rsa",
  ]);
});
