import { join } from "node:path";
import { bytesOf, SoukError } from "@souk/bytes";
import { defineVerbs, field } from "@souk/protocol";
import { copyOfCase, lacks, scratch } from "@souk/testing";
import { localTransport, memoryTransport } from "@souk/transport";
import { expect, it } from "vitest";
import { implement, type RequestEvent } from "../src/index.ts";
import { brzFailures } from "./support/brz-session.ts";
import { lockBranch, makeBranch, serveHere } from "./support/in-process.ts";

const AT = { path: field.bytes };
const verbs = implement(
  defineVerbs({
    "Own.revno": {
      summary: "",
      retry: "read",
      writes: false,
      args: AT,
      reply: { revno: field.decimal, user: field.maybeText },
    },
    "Own.echo": {
      summary: "",
      retry: "stream",
      writes: false,
      args: {},
      reply: {},
      body: "stream",
      replyBody: "stream",
    },
    "Own.sneak": { summary: "", retry: "read", writes: false, args: {}, reply: {} },
    "Own.write": { summary: "", retry: "idem", writes: true, args: {}, reply: {} },
    "Own.bug": { summary: "", retry: "read", writes: false, args: {}, reply: {} },
    "Own.half": {
      summary: "",
      retry: "read",
      writes: false,
      args: {},
      reply: {},
      replyBody: "stream",
    },
  }),
  {
    "Own.revno": async ({ path }, context) => ({
      ...(await (await context.branch(path)).tip()),
      user: context.user,
    }),
    "Own.echo": async ({ body }) => ({ body }),
    "Own.sneak": (_, { root }) => root.put("file", bytesOf("x")).then(() => ({})),
    "Own.write": async () => ({}),
    "Own.bug": () => Promise.reject(new TypeError("/a/path/of/the/server")),
    "Own.half": async () => ({
      body: (async function* () {
        yield bytesOf("first");
        throw new SoukError("Diverged", "midway", {});
      })(),
    }),
  },
);

it("answers verbs of one's own, on any transport", async () => {
  const root = memoryTransport();
  const { revno } = await (await makeBranch(root.clone("trunk"))).tip();
  const { wire } = await serveHere(root, { verbs }, "ann");
  expect((await wire.ask("Own.revno", ["trunk"])).args).toEqual([`${revno}`, "ann"]);
  expect(String((await wire.ask("Own.echo", [], [bytesOf("a"), bytesOf("b")])).body)).toBe("ab");
  expect(await wire.ask("Own.half")).toMatchObject({
    body: Buffer.from("first"),
    streamError: ["Diverged"],
  });
});

it("holds a verb to what it declares about writing", async () => {
  const [writable, reading] = [
    await serveHere(scratch(), { verbs }),
    await serveHere(scratch(), { verbs, allowWrites: false }),
  ];
  expect((await writable.wire.ask("Own.sneak")).args).toEqual(["ReadOnlyError"]);
  expect((await writable.wire.ask("Own.write")).failed).toBe(false);
  expect((await reading.wire.ask("Own.write")).args).toEqual(["ReadOnlyError"]);
});

it("tells the operator of a bug, and not the client", async () => {
  const { wire, events } = await serveHere(scratch(), { verbs });
  expect((await wire.ask("Own.bug")).args).toEqual([
    "error",
    "InternalError",
    "the request failed",
  ]);
  await wire.ask("hello");
  expect(events[1] as RequestEvent).toMatchObject({
    verb: "Own.bug",
    outcome: "InternalError",
    error: expect.any(TypeError),
  });
});

it("keeps a change whose later hook fails, and keeps file verbs from going round a hook", async () => {
  const root = scratch();
  const branch = await makeBranch(localTransport(join(root, "trunk")));
  const hooks = {
    beforeTipChange() {},
    afterTipChange: () => Promise.reject(new Error("no mail")),
  };
  const { wire, events } = await serveHere(root, { hooks });
  expect(
    (await wire.ask("put", ["trunk/.bzr/branch/last-revision", ""], "0 null:\n")).args[0],
  ).toBe("PermissionDenied");
  expect(
    (await wire.ask("Branch.set_last_revision", [...(await lockBranch(wire, "trunk")), "null:"]))
      .args,
  ).toEqual(["ok"]);
  expect((await branch.tip()).revno).toBe(0);
  expect(events.filter(({ kind }) => kind === "warning")).toMatchObject([
    { error: { message: "no mail" } },
  ]);
});

it.skipIf(lacks("brz"))("runs hooks around a push, and shows brz a refusal", async () => {
  const [source, seen] = [await copyOfCase("sound/2a"), [] as string[]];
  const { url } = await serveHere(
    scratch(),
    {
      hooks: {
        beforeTipChange({ after }) {
          if (after.revno > 3) throw new Error("the branch is frozen");
        },
        afterTipChange: ({ path, before, after }, { user }) =>
          void seen.push(`${user} ${path} ${before.revno}-${after.revno}`),
      },
    },
    "ann",
  );
  const failures = await brzFailures(source, [`push -r 3 ${url}caf%C3%A9`, `push ${url}caf%C3%A9`]);
  expect(failures).toEqual([expect.stringMatching(/TipChangeRejected.*the branch is frozen/)]);
  expect(seen).toEqual(["ann /café 0-3"]);
});
