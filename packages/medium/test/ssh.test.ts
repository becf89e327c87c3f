import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "@souk/testing";
import { expect, test } from "vitest";
import { sshMedium, sshOptionsFrom } from "../src/index.ts";

/** Runs a stand-in for ssh that notes its arguments and fails. */
async function attempt(address, { name = "ssh", remotePath = undefined } = {}) {
  const program = join(scratch(), name);
  writeFileSync(
    program,
    `#!/bin/sh\nprintf '%s\\n' "$@" > "$0.args"; echo 'Permission denied (publickey).' >&2; exit 255`,
    { mode: 0o755 },
  );
  const said = [];
  const medium = sshMedium(address, {
    command: [program],
    remotePath,
    onStderr: (text) => said.push(text),
  });
  const request = medium.request();
  const error = await request
    .finishWriting()
    .then(() => request.read())
    .catch((error) => error);
  await medium.disconnect();
  const args = existsSync(`${program}.args`)
    ? readFileSync(`${program}.args`, "utf8").trim().split("\n")
    : undefined;
  return { error, args, said: said.join("") };
}

const SERVE = ["serve", "--inet", "--directory=/", "--allow-writes"];

test("a user that looks like an option stays a value, and the host follows --", async () => {
  const { args } = await attempt(
    { host: "example.test", port: 2222, user: "-oBatchMode=no" },
    { remotePath: "~/bin/brz" },
  );
  expect(args.slice(4)).toEqual([
    "-p",
    "2222",
    "-l",
    "-oBatchMode=no",
    "--",
    "example.test",
    "~/bin/brz",
    ...SERVE,
  ]);
});

test("plink gets its own options", async () => {
  const { args } = await attempt({ host: "example.test", port: 2222 }, { name: "plink" });
  expect(args).toEqual([
    "-x",
    "-a",
    "-ssh",
    "-batch",
    "-P",
    "2222",
    "example.test",
    "bzr",
    ...SERVE,
  ]);
});

test.each([
  { host: "-oBatchMode=no" },
  { host: "-v" },
  { host: "a b" },
  { host: "" },
  { host: "a", user: "$(id)" },
])("%j never reaches ssh", async (address) => {
  expect(await attempt(address)).toMatchObject({ error: { code: "InvalidUrl" }, args: undefined });
});

test("what ssh says is passed on, and explains the failure", async () => {
  const { error, said } = await attempt({ host: "example.test" });
  expect(said).toBe("Permission denied (publickey).\n");
  expect(error).toMatchObject({
    code: "ConnectionFailed",
    message: "cannot connect to bzr+ssh://example.test/: Permission denied (publickey).",
  });
});

test("a missing ssh is named", async () => {
  const writing = sshMedium({ host: "example.test" }, { command: [join(scratch(), "absent")] })
    .request()
    .write([]);
  await expect(writing).rejects.toThrow(/cannot run .*absent/);
});

test("BRZ_SSH is a path or a kind of client", () => {
  expect(sshOptionsFrom({})).toEqual({ command: ["ssh"], remotePath: "bzr" });
  expect(sshOptionsFrom({ BRZ_SSH: "openssh", BZR_REMOTE_PATH: "souk" })).toEqual({
    command: ["ssh"],
    remotePath: "souk",
  });
  expect(sshOptionsFrom({ BRZ_SSH: "/my tools/ssh" }).command).toEqual(["/my tools/ssh"]);
});
