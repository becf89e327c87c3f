import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { VERBS } from "@souk/protocol";
import { scratch } from "@souk/testing";
import { localTransport } from "@souk/transport";
import { describe, expect, it, vi } from "vitest";
import {
  lockBranch,
  META,
  makeBranch,
  makeSharedRepository,
  serveHere,
  TWO_A,
  wholeStream,
} from "./support/in-process.ts";
import { requestBytes } from "./support/wire.ts";

/** A served folder with links to a secret file and a secret branch beside it. */
async function jail() {
  const outer = scratch();
  const root = join(outer, "served");
  mkdirSync(join(root, "home/ann"), { recursive: true });
  writeFileSync(join(outer, "secret"), "hidden");
  writeFileSync(join(root, "home/ann/note"), "shown");
  await makeBranch(localTransport(join(outer, "private")));
  symlinkSync(outer, join(root, "out"));
  symlinkSync("../secret", join(root, "link"));
  symlinkSync("../planted", join(root, "dangling"));
  symlinkSync("home/ann", join(root, "inside"));
  return { outer, root };
}

describe("the jail", () => {
  it("lets no path out, and shows no path of the server", async () => {
    const { outer, root } = await jail();
    const { wire } = await serveHere(root);
    const ways = [
      "../",
      "..%2F",
      "%2E%2E/",
      "%2e%2e%2f",
      "/../",
      "home/../../",
      "out/",
      "inside/../../",
      "~/../../",
      `${outer}/`,
      "\0/../../",
    ];
    const answers = [
      await wire.ask("get", ["link"]),
      await wire.ask("append", ["dangling", ""], "x"),
    ];
    for (const way of ways) {
      answers.push(
        await wire.ask("get", [`${way}secret`]),
        await wire.ask("readv", [`${way}secret`], "0,3"),
        await wire.ask("stat", [`${way}secret`]),
        await wire.ask("put", [`${way}planted`, ""], "x"),
        await wire.ask("rename", ["home/ann/note", `${way}planted`]),
        await wire.ask("delete", [`${way}secret`]),
        await wire.ask("Branch.last_revision_info", [`${way}private`]),
        await wire.ask("Repository.get_stream_1.19", [`${way}private`, TWO_A], "everything"),
      );
    }
    expect(answers.filter(({ failed }) => !failed)).toEqual([]);
    expect(
      answers.filter(({ args }) => String(args).includes(root) || args[1] === "InternalError"),
    ).toEqual([]);
    expect(readdirSync(outer).sort()).toEqual(["private", "secret", "served"]);
    expect(String((await wire.ask("get", ["inside/note"])).body)).toBe("shown");
  });

  it("follows links out where the operator allows it", async () => {
    const { wire } = await serveHere((await jail()).root, { allowSymlinksOut: true });
    expect(String((await wire.ask("get", ["link"])).body)).toBe("hidden");
    expect((await wire.ask("get", ["../secret"])).failed).toBe(true);
  });

  it("expands ~ only to a home inside the root", async () => {
    const homeOf = (name: string) => (name === "" || name === "ann" ? "home/ann" : undefined);
    const { wire } = await serveHere((await jail()).root, { homeOf });
    for (const path of ["~/note", "/~ann/note", "%7E/note"])
      expect(String((await wire.ask("get", [path])).body)).toBe("shown");
    expect((await wire.ask("get", ["~root/note"])).args).toEqual(["NoSuchFile", "/~root/note"]);
  });

  it("uses no shared repository above the root, and opens no URL that it is given", async () => {
    const { outer, root } = await jail();
    const other = await serveHere(outer);
    mkdirSync(join(outer, ".bzr"));
    const { wire } = await serveHere(root, { appendOnly: true });
    const branch = await makeBranch(localTransport(join(root, "branch")));
    for (const [at, base] of [`file://${outer}/private`, `${other.url}private`].entries()) {
      const made = await wire.ask("BzrDirFormat.initialize_ex_1.16", [
        META,
        `new${at}`,
        "",
        "",
        "",
        base,
        ".",
        TWO_A,
        "",
        "",
      ]);
      expect(made.args).toContain(base);
      writeFileSync(
        join(root, "branch/.bzr/branch/branch.conf"),
        `stacked_on_location = ${base}\n`,
      );
      const [locked, tip] = [await lockBranch(wire, "branch"), await branch.tip()];
      expect(
        (await wire.ask("Branch.set_last_revision", [...locked, tip.revisionId])).args,
      ).toEqual(["ok"]);
      await wire.ask("Branch.unlock", locked);
    }
    expect(other.events.filter(({ kind }) => kind === "request")).toEqual([]);

    await makeSharedRepository(other.wire, "pool");
    await makeBranch(localTransport(join(outer, "pool/member")));
    const member = await serveHere(join(outer, "pool/member"));
    expect((await member.wire.ask("BzrDir.find_repositoryV3", [""])).args).toEqual([
      "norepository",
    ]);
  });

  it("gives no file the setuid bit", async () => {
    const root = scratch();
    await (await serveHere(root)).wire.ask("put", ["program", String(0o6755)], "x");
    expect(statSync(join(root, "program")).mode & 0o7777).toBe(0o755);
  });
});

describe("a malformed request", () => {
  it("gets an error for wrong arguments to any verb, and the connection goes on", async () => {
    const { wire } = await serveHere(scratch());
    for (const [name, verb] of Object.entries(VERBS)) {
      const { args } = await wire.ask(name, [[1], [2]], "body" in verb ? "body" : undefined);
      expect(args.slice(0, 2), name).toEqual(["error", "Malformed"]);
    }
    expect((await wire.ask("hello")).args).toEqual(["ok", "2"]);
  });

  it.each([1, 2, 3] as const)(
    "gets the reply of version %i for an unknown verb, whose body is consumed",
    async (version) => {
      const { wire } = await serveHere(scratch());
      const { args } = await wire.ask("constructor", ["x"], "hello\n", version);
      expect(args.join()).toMatch(version === 3 ? /^UnknownMethod,constructor$/ : /constructor/);
      expect((await wire.ask("has", ["nothing"], undefined, version)).args).toEqual(["no"]);
    },
  );

  it("closes the connection where framing is lost, and the server goes on", async () => {
    const { wire, connect } = await serveHere(scratch());
    wire.socket.write("bzr message 3 (bzr 1.6)\n\0\0\0\x02deX");
    expect(await wire.rest()).toMatch(/Malformed/);
    expect((await (await connect()).ask("hello")).failed).toBe(false);
  });
});

describe("a request that is cut off", () => {
  it("changes nothing that a reader can see, and leaves nothing behind", async () => {
    const root = scratch();
    await makeBranch(localTransport(join(root, "source")), 10);
    await makeBranch(localTransport(join(root, "target")), 0);
    const { wire, connect, events } = await serveHere(root);
    const push = await requestBytes(
      "Repository.insert_stream_1.19",
      ["target", ""],
      await wholeStream(wire, "source"),
    );
    const put = await requestBytes("append", ["file", ""], "some text");
    const cuts = [
      ...[0.01, 0.3, 0.6, 0.9].map((part) => push.subarray(0, Math.floor(push.length * part))),
      push.subarray(0, -1),
      put.subarray(0, -1),
    ];
    for (const cut of cuts) (await connect()).socket.end(cut);
    await vi.waitFor(
      () => expect(events.filter(({ kind }) => kind === "closed")).toHaveLength(cuts.length),
      30_000,
    );
    expect(String((await wire.ask("Repository.all_revision_ids", ["target"])).body)).toBe("");
    for (const folder of ["upload", "packs", "indices"])
      expect(readdirSync(join(root, "target/.bzr/repository", folder))).toEqual([]);
    expect(existsSync(join(root, "file"))).toBe(false);
    wire.socket.write(push);
    expect((await wire.reply("Repository.insert_stream_1.19")).args).toEqual(["ok"]);
  });
});

it("sends a large file, and large ranges of it, as they are read", async () => {
  const root = scratch();
  writeFileSync(join(root, "large"), Buffer.alloc(9_000_001, "0123456789abc"));
  const [{ wire }, content] = [await serveHere(root), readFileSync(join(root, "large"))];
  expect((await wire.ask("get", ["large"])).body.equals(content)).toBe(true);
  const { body } = await wire.ask("readv", ["large"], "5,8999996\n0,7");
  expect(body.equals(Buffer.concat([content.subarray(5), content.subarray(0, 7)]))).toBe(true);
  expect((await wire.ask("readv", ["large"], "1,999999999999999")).args[0]).toBe("ShortReadvError");
});
