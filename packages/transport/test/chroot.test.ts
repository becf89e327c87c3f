import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { byteString, bytesOf } from "@souk/bytes";
import { scratch } from "@souk/testing";
import { describe, expect, test } from "vitest";
import { all, contentOf } from "../src/contract/cases.ts";
import { chroot, decorate, localTransport, type Transport } from "../src/index.ts";

const X = bytesOf("x");

function layout() {
  const top = scratch();
  const root = join(top, "root");
  for (const folder of ["root/d", "root-beside", "outside"])
    mkdirSync(join(top, folder), { recursive: true });
  for (const file of ["outside/secret", "root-beside/secret"])
    writeFileSync(join(top, file), "secret");
  writeFileSync(join(root, "d/a"), "inside");
  const links = {
    out: "../outside",
    absolute: join(top, "outside"),
    beside: "../root-beside",
    file: "../outside/secret",
    dangling: "../outside/new",
    chain: "dangling",
    through: "out/../outside/new",
    loop: "loop",
    in: "d",
    roundabout: "../root/d",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));
  return { top, root };
}

/** Each call that would read or change what `path` leads to. */
const uses = (t: Transport, path: string) => [
  () => t.has(path),
  () => t.get(path),
  () => all(t.getStream(path)),
  () => all(t.readv(path, [{ offset: 0, length: 1 }])),
  () => t.list(path),
  () => t.put(path, X),
  () => t.putNonAtomic(path, X, { createParent: true }),
  () => t.append(path, X),
  () => t.openWriter(path),
  () => t.mkdir(path),
  () => t.copy(path, "stolen"),
  () => t.copy("d/a", path),
  () => t.sync(path),
];
const removals = (t: Transport, path: string) => [
  () => t.stat(path),
  () => t.delete(path),
  () => t.deleteTree(path),
  () => t.rmdir(path),
  () => t.rename(path, "stolen"),
  () => t.move("d/a", path),
];

describe.each([
  ["natively", (root: string) => localTransport(root)],
  [
    "name by name",
    (root: string) =>
      decorate(localTransport(root), (inner) => ({ ...inner, realPath: undefined })),
  ],
])("with links resolved %s", (_, open) => {
  test.each([
    ...[
      "../outside/secret",
      "..%2Foutside%2Fsecret",
      "%2E%2E/outside/secret",
      "d/../../outside/secret",
    ],
    ...["/../outside/secret", "out/secret", "absolute/secret", "beside/secret", "out/new/deeper"],
    ...["file", "dangling", "chain", "through"],
  ])("%s does not leave the root", async (path) => {
    const { top, root } = layout();
    const t = chroot(open(root));
    for (const call of [...uses(t, path), ...(/\/|%2F/.test(path) ? removals(t, path) : [])]) {
      const error = await call().then(
        () => undefined,
        (thrown) => thrown,
      );
      expect(error?.code, String(call)).toBe("PermissionDenied");
      expect(inspect(error)).not.toContain(top);
    }
    expect(readdirSync(join(top, "outside"))).toEqual(["secret"]);
    expect(readFileSync(join(top, "outside/secret"), "utf8")).toBe("secret");
  });

  test("links that stay inside work, and loops end", async () => {
    const t = chroot(open(layout().root));
    expect([await contentOf(t, "in/a"), await contentOf(t, "roundabout/a")]).toEqual([
      "inside",
      "inside",
    ]);
    expect(await t.backend.realPath(byteString("in/new/file"))).toBe("d/new/file");
    await expect(t.get("loop")).rejects.toMatchObject({
      code: "ReadError",
      data: { path: "/loop" },
    });
  });
});

test("absolute paths start at the root, escapes are undone once, and NUL is refused", async () => {
  const { top, root } = layout();
  const t = chroot(localTransport(root)).clone("d");
  expect(await contentOf(t, "/d/a")).toBe("inside");
  expect(await t.has(join(top, "outside/secret"))).toBe(false);
  expect(await t.has("/..%252Foutside%252Fsecret")).toBe(false);
  expect(await t.clone("../../..").has("outside")).toBe(false);
  for (const path of ["a%00", "a\0b"])
    await expect(t.get(path)).rejects.toMatchObject({ code: "InvalidUrl" });
});

test("the root itself cannot be removed or replaced", async () => {
  const t = chroot(localTransport(layout().root));
  for (const call of [...removals(t, "").slice(1), () => t.put(".", X)]) {
    await expect(call()).rejects.toMatchObject({ code: "PermissionDenied" });
  }
});

test("deleting a link that leads out removes only the link", async () => {
  const { top, root } = layout();
  await chroot(localTransport(root)).deleteTree("out");
  expect(readdirSync(join(top, "outside"))).toEqual(["secret"]);
  expect(readdirSync(root)).not.toContain("out");
});

test("the operator can allow links out, but not dots", async () => {
  const t = chroot(localTransport(layout().root), { allowSymlinksOut: true });
  expect(await contentOf(t, "out/secret")).toBe("secret");
  expect(await t.has("out/../outside/secret")).toBe(false);
  await expect(t.get("../outside/secret")).rejects.toMatchObject({ code: "PermissionDenied" });
});

test("the root may be a link, which may be turned elsewhere", async () => {
  const { top } = layout();
  const current = join(top, "current");
  symlinkSync("root", current);
  const t = chroot(localTransport(current));
  expect([await contentOf(t, "d/a"), (await t.stat("")).kind]).toEqual(["inside", "directory"]);
  rmSync(current);
  symlinkSync("root-beside", current);
  expect(await t.list("")).toEqual(["secret"]);
});

test("errors name the path as it is seen from inside", async () => {
  const { top, root } = layout();
  const t = chroot(localTransport(root));
  await t.mkdir("e");
  const failures = [
    [t.get("d/missing"), "NoSuchFile", "/d/missing"],
    [all(t.getStream("d")), "ReadError", "/d"],
    [t.put("no/a", X), "NoSuchFile", "/no/a"],
    [t.rename("e", "d"), "DirectoryNotEmpty", "/d"],
    [t.rename("d", "d/inner"), "StorageFailed", "/d"],
    [all(t.readv("d/a", [{ offset: 0, length: 99 }])), "ShortRead", `${t.url}d/a`],
  ] as const;
  const errors = await Promise.all(failures.map(([work]) => work.catch((error) => error)));
  expect(errors.map((error) => [error.code, error.data.path])).toEqual(
    failures.map((row) => row.slice(1)),
  );
  expect(inspect(errors) + t.url).not.toContain(top);
});

test("a raw system error of an outside back end is disguised too", async () => {
  const root = scratch();
  const raw = decorate(localTransport(root), (inner) => ({
    ...inner,
    get: async (path) => readFileSync(`/${path}`),
  }));
  const error = await chroot(raw)
    .get("a")
    .catch((thrown) => thrown);
  expect(error.message).toBe("storage failed: /a (ENOENT)");
});
