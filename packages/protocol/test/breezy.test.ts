import { SoukError } from "@souk/bytes";
import { askBreezy, lacks } from "@souk/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { ERROR_TABLE } from "../src/errors/error-table.ts";
import {
  encodeFailure,
  encodeReply,
  encodeRequest,
  errorFromWire,
  errorToWire,
  ReplyDecoder,
  VERBS,
} from "../src/index.ts";
import { bytes, END, events, joined, requestDecoder } from "./messages.ts";

const [path, url, revisionId] = ["a/b", "bzr://h/", "rev-1"];
/** Each error of ours with its data, and the class that Breezy's client must make of it. */
const ERRORS = {
  NoSuchFile: [{ path }, "NoSuchFile"],
  FileExists: [{ path }, "FileExists"],
  DirectoryNotEmpty: [{ path }, "DirectoryNotEmpty"],
  ReadError: [{ path }, "ReadError"],
  PermissionDenied: [{ path, reason: "no" }, "PermissionDenied"],
  ReadOnly: [{}, "TransportNotPossible"],
  ShortRead: [{ path, offset: 1, length: 3, actual: 2 }, "ShortReadvError"],
  InvalidUrl: [{ url }, "InvalidURL"],
  LockContention: [{ lock: url, holder: "Ann" }, "LockContention"],
  LockFailed: [{ lock: url, reason: "no" }, "LockFailed"],
  TokenMismatch: [{ given: "t" }, "TokenMismatch"],
  NotABranch: [{ url, detail: "location is a repository" }, "NotBranchError"],
  NoRepository: [{ url }, "NoRepositoryPresent"],
  AlreadyControlDir: [{ url }, "AlreadyControlDirError"],
  NotStacked: [{ url }, "NotStacked"],
  UnknownFormat: [{ signature: "x" }, "UnknownFormatError"],
  UnstackableBranchFormat: [{ format: "f", url }, "UnstackableBranchFormat"],
  UnstackableRepositoryFormat: [{ format: "f", url }, "UnstackableRepositoryFormat"],
  TipChangeRejected: [{ reason: "né" }, "TipChangeRejected"],
  Diverged: [{}, "DivergedBranches"],
  NoSuchRevision: [{ revisionId }, "NoSuchRevision"],
  RecordAbsent: [{ key: ["f", revisionId] }, "RevisionNotPresent"],
  GhostInMainline: [{ revisionId, ghostId: "g" }, "GhostRevisionsHaveNoRevno"],
  RevnoOutOfBounds: [{ revno: 9, minimum: 0, maximum: 2 }, "RevnoOutOfBounds"],
  IncompatibleRepositories: [{ source: "s", target: "t", reason: "r" }, "IncompatibleRepositories"],
  UnresumableWriteGroup: [{ tokens: ["t"], reason: "r" }, "UnresumableWriteGroup"],
  UnsuspendableWriteGroup: [{}, "UnsuspendableWriteGroup"],
  IncompleteWriteGroup: [{ problems: ["p"] }, "BzrCheckError"],
};
const tupleOf = (code) => errorToWire(new SoukError(code, "message", ERRORS[code][0]));

const SCRIPT = `
from unittest.mock import Mock
from breezy import errors
from breezy.bzr import remote
from breezy.bzr.smart import protocol as p, request as r
def written(make, use):
    out = []
    use(make(out.append))
    return b"".join(out).decode("latin1")
def asker(kind):
    def make(write):
        made = kind(Mock(accept_bytes=write))
        made.set_headers({b"Software version": b"v"})
        return made
    return make
def answerer(version):
    def make(write):
        if version < 3:
            return [p.SmartServerRequestProtocolOne, p.SmartServerRequestProtocolTwo][version - 1](None, write)._send_response
        made = p.ProtocolThreeResponder(write)
        made._headers = {b"Software version": b"v"}
        return made.send_response
    return make
def deep(v):
    return [deep(x) for x in v] if isinstance(v, list) else v.encode("latin1") if isinstance(v, str) else v
def understood(error):
    context = {name: Mock() for name in ["branch", "other_branch", "repository", "token"]}
    try:
        remote._translate_error(errors.ErrorFromSmartServer(tuple(deep(error))), bzrdir=Mock(root_transport=Mock(base="x")), **context)
    except Exception as e:
        return type(e).__name__
ok, failure = r.SuccessfulSmartServerResponse, r.FailedSmartServerResponse((b"NoSuchFile", b"a"))
askers = [asker(k) for k in (p.SmartClientRequestProtocolOne, p.SmartClientRequestProtocolTwo, p.ProtocolThreeRequester)]
answer = {
  "retries": {k.decode(): r.request_handlers.get_info(k) for k in r.request_handlers.keys()},
  "fileVerbs": sorted(k.decode() for k in r.request_handlers.keys() if r.request_handlers.get(k).__module__.endswith(".vfs")),
  "get": [written(a, lambda x: x.call(b"get", b"\\xff", b"")) for a in askers],
  "put": [written(a, lambda x: x.call_with_body_bytes((b"put", b"a"), b"done\\n")) for a in askers],
  "insert": written(askers[2], lambda x: x.call_with_body_stream((b"insert", [1, b"x"]), iter([b"a", b"", b"bc"]))),
  "body": [written(answerer(v), lambda send: send(ok((b"ok", b"1"), b"abc"))) for v in (1, 2, 3)],
  "failure": [written(answerer(v), lambda send: send(failure)) for v in (1, 2, 3)],
  "stream": [written(answerer(v), lambda send: send(ok((b"ok",), body_stream=iter([b"x" * 26, failure])))) for v in (2, 3)],
  "errors": [understood(error) for error in given],
}`;

describe.skipIf(lacks("brz"))("beside Breezy", () => {
  let breezy: Record<string, string[]>;
  beforeAll(async () => {
    breezy = await askBreezy(SCRIPT, Object.keys(ERRORS).map(tupleOf));
  });
  const headers = (version) => new Map(version === 3 ? [["Software version", "v"]] : []);
  const decodes = (decoder, wire, expected) => {
    expect(events(decoder(), wire)).toEqual([...expected, END]);
    expect(events(decoder(), wire, [1])).toEqual([...expected, END]);
  };

  test("the table has its 93 verbs, with its retry classes and file verbs", () => {
    const verbs = Object.entries(VERBS);
    expect(verbs).toHaveLength(93);
    expect(Object.fromEntries(verbs.map(([name, { retry }]) => [name, retry]))).toEqual(
      breezy.retries,
    );
    expect(verbs.flatMap(([name, { fileAccess }]) => (fileAccess ? name : [])).sort()).toEqual(
      breezy.fileVerbs,
    );
    expect(verbs.filter(([, { retry, writes }]) => writes === (retry === "read"))).toEqual([]);
  });

  test.each([1, 2, 3])("requests in version %i have the same bytes", async (version) => {
    const cases = [
      [breezy.get[version - 1], "get", ["\xff", ""], undefined, []],
      [breezy.put[version - 1], "put", ["a"], bytes("done\n"), ["done\n"]],
      [
        breezy.insert,
        "insert",
        [[1, "x"]],
        { stream: ["a", "", "bc"].map(bytes) },
        ["a", "", "bc"],
      ],
    ];
    for (const [wire, verb, args, body, chunks] of cases.slice(0, version === 3 ? 3 : 2)) {
      expect(await joined(encodeRequest({ verb, args, body }, { version, software: "v" }))).toBe(
        wire,
      );
      decodes(requestDecoder, wire, [
        { kind: "request", version, headers: headers(version), verb, args },
        ...chunks,
      ]);
    }
  });

  test.each([1, 2, 3])("replies in version %i have the same bytes", async (version) => {
    const options = { version, software: "v" };
    const head = (failed, ...args) => ({ kind: "reply", headers: headers(version), failed, args });
    const decoder = (body) => () => new ReplyDecoder({ version, body });
    const [body, failure] = [breezy.body[version - 1], breezy.failure[version - 1]];
    expect(await joined(encodeReply({ args: ["ok", "1"], body: bytes("abc") }, options))).toBe(
      body,
    );
    decodes(decoder("bytes"), body, [head(false, "ok", "1"), "abc"]);
    expect(encodeFailure(["NoSuchFile", "a"], options)).toEqual(bytes(failure));
    decodes(decoder("bytes"), failure, [head(true, "NoSuchFile", "a")]);
    if (version === 1) return;
    function* stream() {
      yield bytes("x".repeat(26));
      throw new SoukError("NoSuchFile", "", { path: "a" });
    }
    const wire = breezy.stream[version - 2];
    expect(await joined(encodeReply({ args: ["ok"], body: { stream: stream() } }, options))).toBe(
      wire,
    );
    decodes(decoder("stream"), wire, [
      head(false, "ok"),
      "x".repeat(26),
      { kind: "failure", error: ["NoSuchFile", "a"] },
    ]);
  });

  test("its client understands each of our errors", () => {
    expect(breezy.errors).toEqual(Object.values(ERRORS).map(([, name]) => name));
  });
});

describe("the error table", () => {
  test.each(Object.keys(ERRORS))("brings %s back with its data", (code) => {
    expect(errorFromWire(tupleOf(code), { url, token: "t" })).toMatchObject({
      code,
      data: ERRORS[code][0],
    });
  });

  test("knows the errors that Breezy sends by their class", () => {
    for (const [code, { exceptions = [] }] of Object.entries(ERROR_TABLE)) {
      for (const name of exceptions)
        expect(errorFromWire(["error", `breezy.errors.${name}`, "why"]).code).toBe(code);
    }
  });

  test("passes on a tuple that it does not know, without terminal controls", () => {
    const error = errorFromWire(["Odd", "\x1b[2Jx"]);
    expect(error).toMatchObject({
      code: "ServerError",
      message: "the server failed: Odd: \ufffd[2Jx",
    });
    expect(errorToWire(error)).toEqual(["Odd", "\x1b[2Jx"]);
  });

  test("tells nothing of an unexpected error", () => {
    expect(errorToWire(new Error("/srv/secret")).join()).not.toContain("secret");
  });
});
