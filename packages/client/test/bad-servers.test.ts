import { inProcessMedium } from "@souk/medium";
import { VERBS } from "@souk/protocol";
import { implement } from "@souk/server";
import { copyOfCase, lacks } from "@souk/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { coded, soukOver, watched } from "./support/servers.ts";

const reach = (handler) =>
  watched({ mediums: { test: () => inProcessMedium(handler) } }).connections;

test("something that is not a smart server is named as that", async () => {
  const connections = reach(async (connection) => {
    await connection.read();
    await connection.write([Buffer.from("HTTP/1.1 400 Bad Request\r\n")]);
  });
  await expect(connections.openBranch("test://host/a")).rejects.toMatchObject({
    code: "ConnectionFailed",
    message:
      'test://host/ sent "HTTP/1.1 400 Bad Request\\r\\n" instead of a reply: it is not a Bazaar smart server',
  });
});

describe.skipIf(lacks("brz"))("a server is refused when it", () => {
  let root: string;
  beforeAll(async () => {
    root = await copyOfCase("sound/2a");
  });
  const lying = (verb, reply) =>
    reach(
      soukOver(root, { verbs: implement({ [verb]: VERBS[verb] }, { [verb]: async () => reply }) }),
    );
  const repositoryOf = async (connections) =>
    (await connections.openBranch("test://host/")).repository();

  test.each(["..", "a%2Fb"])("lists %s as a name", async (name) => {
    const transport = await lying("list_dir", { status: "names", names: [name] }).transport(
      "test://host/",
    );
    await expect(transport.list(".")).rejects.toMatchObject(coded("Malformed"));
  });

  test.each([1, 3])("sends %i bytes for a range of 2", async (length) => {
    const transport = await lying("readv", {
      status: "readv",
      body: new Uint8Array(length),
    }).transport("test://host/");
    const reading = transport
      .readv("a", [{ offset: 0, length: 2 }])
      [Symbol.asyncIterator]()
      .next();
    await expect(reading).rejects.toMatchObject(
      coded(length < 2 ? "StorageFailed" : "LimitExceeded"),
    );
  });

  test("names a repository that is not above the branch", async () => {
    const found = {
      status: "ok",
      repositoryPath: "../other",
      richRoot: true,
      treeReferences: true,
      stackable: true,
      repositoryFormat: "x",
    };
    await expect(repositoryOf(lying("BzrDir.find_repositoryV3", found))).rejects.toThrow(
      /not above/,
    );
  });

  test("sends a text that was not asked for, or leaves one out", async () => {
    for (const [chunks, code] of [
      [["absent\0f\0r\x007\n"], "Malformed"],
      [[], "RecordAbsent"],
    ]) {
      const repository = await repositoryOf(
        lying("Repository.iter_files_bytes", {
          status: "ok",
          body: chunks.map((chunk) => Buffer.from(chunk)),
        }),
      );
      await expect(repository.fileTexts([["f", "r"]]).next()).rejects.toMatchObject(coded(code));
    }
  });

  test("has a format that Souk does not know", async () => {
    const connections = lying("BzrDir.open_branchV3", { kind: "branch", formatOrUrl: "Loom 9\n" });
    await expect(connections.openBranch("test://host/")).rejects.toThrow(/Loom 9/);
  });
});
