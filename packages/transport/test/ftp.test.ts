import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { bytesOf, equalBytes } from "@souk/bytes";
import { lacks, scratch, startPyftpdlib, startVsftpd } from "@souk/testing";
import { describe, expect, test } from "vitest";
import { all, contentOf, failsWith, noise } from "../src/contract/cases.ts";
import { ftpTransport } from "../src/ftp/index.ts";
import { LockDirectory } from "../src/index.ts";
import { mockTcp } from "./support/mock-tcp.ts";

const LOGGING = `
def logged(self, line, verb, argument, original=Handler.pre_process_command):
    print(verb, flush=True)
    original(self, line, verb, argument)
Handler.pre_process_command = logged
def without(*verbs):
    Handler.proto_cmds = {k: v for k, v in Handler.proto_cmds.items() if k not in verbs}
`;

/** pyftpdlib over a folder that holds `a`, made to misbehave by some Python. */
async function patched(patch = "") {
  const root = scratch();
  writeFileSync(join(root, "a"), "one");
  const server = await startPyftpdlib(root, LOGGING + patch);
  const count = (verb: string) =>
    server
      .output()
      .split("\n")
      .filter((line) => line === verb).length;
  return { root, server, count, t: ftpTransport(server.url) };
}

/** The first upload keeps only `kept` bytes, and ends with `ending`. */
const failingOnce = (kept: number, ending: string) => `
import os
failures = [1]
class Data(handlers.DTPHandler):
    def handle_close(self):
        if self.receive and failures and failures.pop():
            self.file_obj.flush()
            os.truncate(self.file_obj.name, ${3 + kept})
            ${ending}
            return self.close()
        super().handle_close()
Handler.dtp_handler = Data`;

describe.skipIf(lacks("python3-pyftpdlib"))("FTP", () => {
  test.each([
    ["a 451 with nothing stored", 0, 'self._resp = ("451 Try later", print)'],
    ["a 426 with part stored", 4, 'self._resp = ("426 Aborted", print)'],
    ["a lost reply with all stored", 10, "self.cmd_channel.close()"],
  ])("after %s, append loses and doubles nothing", async (_, kept, ending) => {
    const { root, t, count } = await patched(failingOnce(kept, ending));
    expect(await t.append("a", bytesOf("0123456789"))).toBe(3);
    expect([readFileSync(join(root, "a"), "utf8"), count("APPE")]).toEqual(["one0123456789", 2]);
  });

  test("without APPE and SITE CHMOD, appends rewrite and a stream is uploaded once", async () => {
    const { t, count } = await patched('without("APPE", "SITE CHMOD")');
    const writer = await t.openWriter("w", { mode: 0o644 });
    for (const text of ["1", "2", "3"]) await writer.write([bytesOf(text)]);
    await writer.close();
    expect([await contentOf(t, "w"), count("STOR")]).toEqual(["123", 1]);
    expect([await t.append("a", bytesOf("two")), await t.append("a", bytesOf("3"))]).toEqual([
      3, 6,
    ]);
    expect([await contentOf(t, "a"), count("APPE")]).toEqual(["onetwo3", 1]);
  });

  test.each(["", "./", "/d/"])("a listing may put '%s' before each name", async (prefix) => {
    const { root, t } = await patched(`without("MLSD", "MLST")
Handler.ftp_NLST = lambda self, path: self.push_dtp_data(b"".join(b"${prefix}%s\\r\\n" % n for n in [b".", b"..", b".bzr", b"x y"]), cmd="NLST")`);
    mkdirSync(join(root, "d"));
    expect(await t.list("d")).toEqual([".bzr", "x%20y"]);
  });

  test("where rename refuses a file and moves into a folder, put and locks still hold", async () => {
    const { t } = await patched(`
import os, shutil
from pyftpdlib.filesystems import AbstractedFS
class Files(AbstractedFS):
    def rename(self, source, target):
        if os.path.isfile(target): raise FileExistsError(17, "exists")
        shutil.move(source, target)
Handler.abstracted_fs = Files`);
    await t.put("a", bytesOf("two"));
    await new LockDirectory(t).acquire();
    await failsWith(new LockDirectory(t).acquire(), "LockContention");
    expect([await contentOf(t, "a"), await all(t.walk(""))]).toEqual([
      "two",
      ["a", "lock/held/info"],
    ]);
  });

  test("a file that comes just after it was refused is read", async () => {
    const { t } = await patched(`
refusals = [1]
def retrieve(self, path, original=Handler.ftp_RETR):
    return self.respond("550 Failed to open file.") if refusals and refusals.pop() else original(self, path)
Handler.ftp_RETR = retrieve`);
    expect(await contentOf(t, "a")).toBe("one");
  });

  test("a server that forbids APPE with a 451 gets the whole file", async () => {
    const { t } = await patched(
      'Handler.ftp_APPE = lambda self, path: self.respond("451 a: Append/Restart not permitted, try again")',
    );
    expect([await t.append("a", bytesOf("two")), await contentOf(t, "a")]).toEqual([3, "onetwo"]);
  });

  test("a line break or a path above the root never reaches the server", async () => {
    const { t, count } = await patched();
    for (const path of ["x%0D%0ADELE%20a", "x%0ADELE%20a"]) {
      await failsWith(t.get(path), "InvalidUrl");
      await failsWith(t.rename("a", path), "InvalidUrl");
    }
    await failsWith(t.get("../a"), "PermissionDenied");
    expect(count("USER")).toBe(0);
  });

  test("clones share one login, /~/ is home, modes are tried, and a drop is mended", async () => {
    const { root, t, count } = await patched(`
def noop(self, path):
    self.respond("250 Bye")
    self.close_when_done()
Handler.ftp_DELE = noop`);
    await t.clone("d").put("../b", bytesOf("b"), { mode: 0o604 });
    expect([await contentOf(t.clone("~"), "b"), count("USER")]).toEqual(["b", 1]);
    expect(statSync(join(root, "b")).mode & 0o777).toBe(0o604);
    await t.delete("b");
    expect([await contentOf(t, "a"), count("USER")]).toEqual(["one", 2]);
  });

  test.each(["", 'without("REST")'])(
    "a large file is read in parts until the whole is cheaper (%s)",
    async (patch) => {
      const { root, t, count } = await patched(patch);
      const file = noise(4_000_000);
      writeFileSync(join(root, "big"), file);
      for (let offset = 1000; offset < file.length; offset += 400_000) {
        const [[bytes]] = await all(t.readv("big", [{ offset, length: 50 }]));
        expect(equalBytes(bytes, file.subarray(offset, offset + 50))).toBe(true);
      }
      expect(count("RETR")).toBe(patch ? 1 : 4);
      await t.disconnect();
    },
  );

  test("a login comes from the store or the prompt, and a wrong one is not shown", async () => {
    const { server } = await patched();
    const at = (login: string) => `ftp://${login}127.0.0.1:${server.port}/`;
    const right = async () => ({ user: "ann", password: "s3cret" });
    for (const options of [{ credentials: right }, { prompt: right }]) {
      expect(await contentOf(ftpTransport(at(""), options), "a")).toBe("one");
    }
    const error = await ftpTransport(at("ann:hunter2@"))
      .has("a")
      .catch((thrown) => thrown);
    expect(error.code).toBe("PermissionDenied");
    expect(inspect(error, { depth: 9 })).not.toContain("hunter2");
  });
});

test("a silent or busy FTP server is never a missing file", async () => {
  const options = { timeout: 50, retries: 1 };
  await failsWith(
    ftpTransport(`ftp://127.0.0.1:${await mockTcp(() => {})}/`, options).has("a"),
    "TimedOut",
  );
  const busy = await mockTcp((socket) => socket.end("421 Too many users\r\n"));
  await expect(ftpTransport(`ftp://127.0.0.1:${busy}/`).has("a")).rejects.toThrow("Too many users");
});

test.skipIf(lacks("vsftpd"))(
  "FTPS refuses an unknown certificate, and a server without TLS",
  async () => {
    const [secure, plain] = [
      await startVsftpd(scratch(), { tls: true }),
      await startVsftpd(scratch()),
    ];
    await expect(ftpTransport(secure.url).has("a")).rejects.toThrow("self-signed certificate");
    await expect(ftpTransport(plain.url.replace("ftp", "ftps")).has("a")).rejects.toThrow(
      "does not offer TLS",
    );
  },
);
