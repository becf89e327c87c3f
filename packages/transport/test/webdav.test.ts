import { bytesOf } from "@souk/bytes";
import { lacks, scratch, startApache, startNginx } from "@souk/testing";
import { expect, test } from "vitest";
import { contentOf } from "../src/contract/cases.ts";
import { webdavTransport } from "../src/webdav/index.ts";
import { parseMultistatus } from "../src/webdav/multistatus.ts";
import { mockHttp } from "./support/mock-http.ts";

const dav = (url: string) => webdavTransport(url.replace(":", "+webdav:"), { retries: 0 });
type PartialPut = (path: string, old: string, body: string) => string | number;

/** A WebDAV server that holds the file `a`, and treats a PUT with Content-Range in its own way. */
async function mockDav(partialPut: PartialPut) {
  const files = new Map([["/a", "one"]]);
  const server = await mockHttp(({ method, url, headers }, response, body) => {
    const old = files.get(url);
    if (method === "PUT") {
      const outcome = headers["content-range"] ? partialPut(url, old, String(body)) : String(body);
      if (typeof outcome === "number") return response.writeHead(outcome).end();
      files.set(url, outcome);
    } else if (old === undefined) return response.writeHead(404).end();
    else if (method === "PROPFIND") {
      return response
        .writeHead(207)
        .end(`<multistatus xmlns="DAV:"><response><href>${url}</href></response></multistatus>`);
    } else if (method === "MOVE") files.set(new URL(String(headers.destination)).pathname, old);
    if (method === "MOVE" || method === "DELETE") files.delete(url);
    return response.writeHead(200, { "content-length": old?.length ?? 0 }).end(old);
  });
  const partialPuts = () =>
    server.requests.filter(({ headers }) => headers["content-range"]).length;
  return { files, partialPuts, t: dav(server.url) };
}

test.each<[string, PartialPut]>([
  ["overwrites the file", (_path, _old, body) => body],
  ["changes nothing", (_path, old) => old],
  ["answers 400", () => 400],
  ["answers 501", () => 501],
])(
  "where a PUT with Content-Range %s, append finds that out once and loses nothing",
  async (_, fault) => {
    const { files, partialPuts, t } = await mockDav(fault);
    expect([await t.append("a", bytesOf("two")), await t.append("a", bytesOf("3"))]).toEqual([
      3, 6,
    ]);
    expect([[...files], partialPuts()]).toEqual([[["/a", "onetwo3"]], 1]);
  },
);

test("a wrong length after an append is an error, not a success", async () => {
  const { t } = await mockDav((path, old, body) => old + (path === "/a" ? body.slice(1) : body));
  await expect(t.append("a", bytesOf("two"))).rejects.toThrow(
    "it has 5 bytes after 3 were added to 3",
  );
});

test("a write is not sent on to another server", async () => {
  const there = await mockHttp((_, response) => response.end());
  const here = await mockHttp((_, response) =>
    response.writeHead(307, { location: there.url }).end(),
  );
  await expect(dav(here.url).mkdir("d")).rejects.toThrow("it is redirected to");
  expect(there.requests).toEqual([]);
});

test("listings are read whatever their prefixes and forms of URL", () => {
  const xml = `<?xml version="1.0"?><x:multistatus xmlns:x="DAV:" xmlns:o="urn:other">
    <x:response><x:href>https://host/d/</x:href><x:propstat><x:prop><x:resourcetype><x:collection/></x:resourcetype></x:prop></x:propstat></x:response>
    <x:response><href xmlns="DAV:">/d/a&amp;b%20é</href><x:propstat><x:prop><o:collection/><x:getcontentlength> 12 </x:getcontentlength></x:prop></x:propstat></x:response>
    <x:response><x:href>/d/gone</x:href><x:status>HTTP/1.1 404 Not Found</x:status></x:response></x:multistatus>`;
  expect(parseMultistatus(Buffer.from(xml), "f")).toEqual([
    { path: "d", stat: { kind: "directory", size: 0 } },
    { path: "d/a&b \xc3\xa9", stat: { kind: "file", size: 12 } },
  ]);
});

test.skipIf(lacks("apache2-bin"))(
  "Apache appends in place, and put goes through MOVE",
  async () => {
    const server = await startApache(scratch());
    const t = dav(server.url);
    await t.put("a", bytesOf("one"));
    await t.append("a", bytesOf("two"));
    await expect
      .poll(() =>
        server
          .requests()
          .filter((line) => / \/a |MOVE/.test(line))
          .map((line) => line.split(" ")[0]),
      )
      .toEqual(["PROPFIND", "MOVE", "HEAD", "PUT", "HEAD"]);
    expect(await contentOf(t, "a")).toBe("onetwo");
  },
);

test.skipIf(lacks("nginx"))("a server without WebDAV says so", async () => {
  await expect(dav((await startNginx(scratch())).url).list("")).rejects.toThrow("no WebDAV here");
});
