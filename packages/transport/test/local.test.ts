import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { byteString, bytesOf } from "@souk/bytes";
import { PROJECT_ROOT, run, scratch } from "@souk/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { all, failsWith, noise } from "../src/contract/cases.ts";
import { coalesce } from "../src/derived/readv.ts";
import {
  decorate,
  intercept,
  localTransport,
  memoryTransport,
  openTransport,
  reportActivity,
} from "../src/index.ts";

/** Runs a script on a local transport `t`, in a process with a `ulimit`. */
function limited(limit: string, folder: string, script: string) {
  const program = `import { localTransport } from "${PROJECT_ROOT}/packages/transport/dist/index.js";
    const t = localTransport("."), out = process.stdout; ${script}`;
  const shell = `ulimit ${limit}; exec "$0" --input-type=module -e "$1"`;
  return run("sh", ["-c", shell, process.execPath, program], { cwd: folder });
}

test("names reach the disk as their bytes", async () => {
  const folder = scratch();
  await localTransport(folder).put("caf%E9%2C%25", bytesOf("x"));
  expect(readdirSync(folder, "latin1")).toEqual(["caf\xe9,%"]);
});

test("a file that cannot grow is DiskFull, and the old one stays", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "a"), "old");
  const script = `await t.put("a", Buffer.alloc(1 << 20)).catch((e) => out.write(e.message))`;
  expect(await limited("-f 8", folder, script)).toBe(`no space left: ${folder}/a`);
  expect([readdirSync(folder), readFileSync(join(folder, "a"), "utf8")]).toEqual([["a"], "old"]);
});

test("running out of handles is OutOfHandles, and passes", async () => {
  const script = `const open = [];
    try { for (;;) open.push(await t.openWriter("f" + open.length)); } catch (e) { out.write(e.code); }
    for (const writer of open) await writer.close();
    for (let n = 0; n < 200; n++) {
      await t.get("").catch(() => {});
      await t.get("f0", { limit: -1 }).catch(() => {});
      await t.put("a", Buffer.from("x"));
      for await (const _ of t.getStream("a")) break;
    }`;
  expect(await limited("-n 64", scratch(), script)).toBe("OutOfHandles");
});

test("a named pipe is refused, not waited for", async () => {
  const folder = scratch();
  await run("mkfifo", [join(folder, "pipe")]);
  await failsWith(localTransport(folder).get("pipe"), "ReadError");
});

test("a new folder keeps the setgid bit that it inherits", async () => {
  const folder = scratch();
  chmodSync(folder, 0o2775);
  await localTransport(folder).mkdir("d", { mode: 0o777 });
  expect(statSync(join(folder, "d")).mode & 0o7777).toBe(0o2777);
});

test("an absurd range allocates nothing", async () => {
  const t = localTransport(scratch());
  await t.put("a", bytesOf("abc"));
  await failsWith(all(t.readv("a", [{ offset: 0, length: 2 ** 50 }])), "ShortRead");
});

test("coalesced spans ascend, lie apart and cover every range", () => {
  const range = fc.record({ offset: fc.nat(500), length: fc.integer({ min: 1, max: 40 }) });
  fc.assert(
    fc.property(fc.array(range), fc.nat(20), (ranges, gap) => {
      const spans = coalesce(ranges, gap);
      const end = ({ offset, length }) => offset + length;
      expect(spans.every((span, at) => at === 0 || span.offset > end(spans[at - 1]) + gap)).toBe(
        true,
      );
      expect(
        ranges.every((one) =>
          spans.some((span) => span.offset <= one.offset && end(one) <= end(span)),
        ),
      ).toBe(true);
    }),
  );
});

test("readv reads neighbours together, in batches of bounded size", async () => {
  let reads = 0;
  const t = intercept(memoryTransport(), (call, proceed) => {
    if (call.operation === "read") reads++;
    return proceed();
  });
  await t.put("a", noise(5_000_000));
  const ranges = Array.from({ length: 5000 }, (_, n) => ({ offset: n * 1000, length: 900 }));
  const batches = await all(t.readv("a", ranges));
  expect([batches.length, reads, batches.flat().length]).toEqual([3, 3, 5000]);
});

test("a walk through folders without end stops", async () => {
  const folder = async () => ({ kind: "directory", size: 0 }) as const;
  const t = decorate(memoryTransport(), (inner) => ({
    ...inner,
    stat: folder,
    list: async () => [byteString("deeper")],
  }));
  await failsWith(all(t.walk("")), "LimitExceeded");
});

test("activity is reported for clones too", async () => {
  const seen = [];
  const t = reportActivity(localTransport(scratch()), (activity) => seen.push(activity)).clone("d");
  await t.putNonAtomic("a", bytesOf("12345"), { createParent: true });
  await t.get("a");
  await all(t.readv("a", [{ offset: 1, length: 2 }]));
  const url = `${t.url}a`;
  expect(seen).toEqual([
    { direction: "write", bytes: 5, url },
    { direction: "read", bytes: 5, url },
    { direction: "read", bytes: 2, url },
  ]);
});

test("openTransport takes paths and URLs, and keeps parameters apart", async () => {
  expect((await openTransport("/a b,c=d")).url).toBe("file:///a%20b%2Cc%3Dd/");
  const t = await openTransport("readonly+file:///a/b,branch=x%2Fy");
  expect([t.url, [...t.segmentParameters], t.capabilities.writable]).toEqual([
    "file:///a/b/",
    [["branch", "x/y"]],
    false,
  ]);
  for (const url of ["gopher://host/", "constructor://host/", "file://host/a"])
    await failsWith(openTransport(url), "InvalidUrl");
});

test("URLs of one user, host and port share their root", async () => {
  const options = { schemes: { mine: memoryTransport }, connections: new Map() };
  const urls = [
    "mine://ann@host/a",
    "mine://ann:pw@HOST/b",
    "mine://bob@host/a",
    "mine://ann@host:1/a",
  ];
  const opened = await Promise.all(urls.map((url) => openTransport(url, options)));
  expect(opened.map((t) => t.backend === opened[0].backend)).toEqual([true, true, false, false]);
});
