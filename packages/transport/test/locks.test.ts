import { byteString, bytesOf, SoukError } from "@souk/bytes";
import { askBreezy, lacks, scratch } from "@souk/testing";
import { describe, expect, test } from "vitest";
import { all, failsWith } from "../src/contract/cases.ts";
import {
  decorate,
  LockDirectory,
  localTransport,
  memoryTransport,
  readOnly,
} from "../src/index.ts";

async function held(info = "hostname: build\nnonce: abc\npid: 12\nstart_time: 1000\nuser: Ann\n") {
  const t = memoryTransport();
  await t.mkdir("lock");
  await t.putNonAtomic("lock/held/info", bytesOf(info), { createParent: true });
  return t;
}

test("an old lock stays, and its error says who, since when and what to run", async () => {
  const lock = new LockDirectory(await held(), "lock", {
    displayUrl: "sftp://ann:pw@host/it's here",
  });
  const error = await lock.acquire({ timeout: 30 }).catch((thrown) => thrown);
  expect(error.code).toBe("LockContention");
  expect(error.message).toMatch(/locked by Ann on build \(process 12\), taken \d+ days ago/);
  expect(error.message).toContain(`souk break-lock 'sftp://ann@host/it'\\''s here'`);
  expect((await lock.peek()).token).toBe("abc");
});

test("by default the error names the folder above .bzr", async () => {
  const folder = scratch();
  const t = localTransport(folder).clone(".bzr");
  await t.mkdir("");
  await new LockDirectory(t, "branch-lock").acquire();
  await expect(new LockDirectory(t, "branch-lock").acquire()).rejects.toThrow(
    new RegExp(`break-lock file://${folder}/$`),
  );
});

test("a waiter is told of the holder once, and gets the lock when it is released", async () => {
  const t = memoryTransport();
  const [first, second] = [new LockDirectory(t), new LockDirectory(t)];
  const token = await first.acquire();
  const seen = [];
  setTimeout(() => first.release(), 50);
  await second.acquire({ timeout: 60_000, onWait: (holder) => seen.push(holder.token) });
  expect(seen).toEqual([token]);
  expect(await all(t.walk(""))).toEqual(["lock/held/info"]);
});

test("a wait can be aborted, and leaves nothing", async () => {
  const t = await held();
  await expect(
    new LockDirectory(t).acquire({ timeout: 60_000, signal: AbortSignal.timeout(20) }),
  ).rejects.toThrow(/abort/);
  expect(await t.list("lock")).toEqual(["held"]);
});

test("a lock is taken over by its token only", async () => {
  const lock = new LockDirectory(await held());
  await failsWith(lock.release(), "LockNotHeld");
  await failsWith(lock.acquire({ token: byteString("other") }), "TokenMismatch");
  await lock.acquire({ token: byteString("abc") });
  await lock.release();
  expect(await lock.peek()).toBeUndefined();
  await failsWith(lock.acquire({ token: byteString("abc") }), "TokenMismatch");
});

test("a broken lock is noticed, and its next holder is left alone", async () => {
  const t = memoryTransport();
  const [first, second] = [new LockDirectory(t), new LockDirectory(t)];
  await first.acquire();
  const old = await second.breakLock();
  const token = await second.acquire();
  await failsWith(first.release(), "LockBroken");
  await failsWith(first.breakLock(old), "LockContention");
  expect((await first.peek()).token).toBe(token);
});

test.each(["", "\0\0\0", "x".repeat(100_000)])(
  "damaged record %# still excludes, and can be broken",
  async (info) => {
    const lock = new LockDirectory(await held(info));
    await expect(lock.acquire()).rejects.toThrow("locked by an unknown user");
    await lock.breakLock();
    expect(await lock.acquire()).toBe((await lock.peek()).token);
  },
);

test("a server that moves a folder into another does not give the lock twice", async () => {
  const t = decorate(await held(), (inner) => ({
    ...inner,
    rename: (from, to) => inner.rename(from, byteString(`${to}/${from.split("/").at(-1)}`)),
  }));
  await failsWith(new LockDirectory(t).acquire(), "LockContention");
  expect(await all(t.walk(""))).toEqual(["lock/held/info"]);
});

test("a rename whose reply is lost still takes the lock", async () => {
  const t = decorate(memoryTransport(), (inner) => ({
    ...inner,
    rename: (from, to) =>
      inner
        .rename(from, to)
        .then(() => Promise.reject(new SoukError("ConnectionLost", "gone", {}))),
  }));
  const lock = new LockDirectory(t);
  expect(await lock.acquire()).toBe((await lock.peek()).token);
});

test("where nothing can be written, locking fails with the reason", async () => {
  await expect(new LockDirectory(readOnly(memoryTransport())).acquire()).rejects.toThrow(
    /cannot lock .* is read-only/,
  );
  await failsWith(new LockDirectory(memoryTransport(), "no/lock").acquire(), "LockFailed");
});

describe.skipIf(lacks("brz"))("with Breezy", () => {
  test("each excludes the other, reads the other's record and takes over by token", async () => {
    const folder = scratch();
    const t = localTransport(folder);
    const users = [
      "Ann <ann@example.com>",
      "yes",
      "1e3",
      `Zoë 😀 "O'Neil": #1\\ ${"long name ".repeat(20)}\u0085.`,
    ];
    const tokens = await Promise.all(
      users.map((user, n) => new LockDirectory(t, `ours${n}`, { user }).acquire()),
    );
    const answer = await askBreezy(
      `from breezy import errors, lockdir, transport
t, answer = transport.get_transport(given["folder"]), []
for n, user in enumerate(given["users"]):
    ours = lockdir.LockDir(t, f"ours{n}")
    try:
        ours.attempt_lock()
    except errors.LockContention:
        answer.append(ours.peek().get("user"))
    str(ours.peek())
    ours.lock_write(token=given["tokens"][n].encode())
    ours.dont_leave_in_place()
    ours.unlock()
    theirs = lockdir.LockDir(t, f"theirs{n}", extra_holder_info={"user": user})
    theirs.create()
    theirs.attempt_lock()`,
      { folder, users, tokens },
    );
    expect(answer).toEqual(users);
    for (const [n, user] of users.entries()) {
      expect(await new LockDirectory(t, `ours${n}`).peek()).toBeUndefined();
      const theirs = new LockDirectory(t, `theirs${n}`);
      await failsWith(theirs.acquire(), "LockContention");
      const holder = await theirs.peek();
      expect(holder.user).toBe(user);
      await theirs.acquire({ token: holder.token });
      await theirs.release();
    }
  });
});
