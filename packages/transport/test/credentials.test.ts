import { askBreezy, lacks, scratch } from "@souk/testing";
import { expect, test } from "vitest";
import { findLogin, parseAuthenticationConf, parseNetrc } from "../src/credentials/index.ts";

const CONF = `# Logins
[one path]
scheme = https
host = code.example.com
path = /private
user = ann
password = "p#ss, wörd"
[a domain]
host = .example.com
port = 8080
user = bob
password = Ym9icHc=
password_encoding = base64
[only a user]
scheme = ssh
user = carl
[anywhere]
user = dora
password = x
`;
const NETRC = `# Logins
default login anonymous password me@
machine Code.example.com login ann password "a \\"b\\" c"
macdef init
machine inside.macro login no password no

machine code.example.com
  login bob
  password #1\\x account a
`;
const configured = parseAuthenticationConf(Buffer.from(CONF));
const netrc = parseNetrc(Buffer.from(NETRC));
const request = { scheme: "https", host: "code.example.com", port: 443, path: "/private/a" };

test.skipIf(lacks("brz"))(
  "authentication.conf gives the logins that Breezy finds in it",
  async () => {
    const requests = [
      request,
      { ...request, path: "/public" },
      { ...request, port: 8080, scheme: "http" },
      { ...request, port: 8080, user: "bob" },
      { ...request, port: 8080, host: "badexample.com" },
      { ...request, scheme: "ssh" },
      { ...request, user: "nobody" },
    ];
    const theirs = await askBreezy(
      `from breezy import config
open(given["file"], "w").write(given["text"])
found = [config.AuthenticationConfig(open(given["file"], "rb")).get_credentials(**r) for r in given["requests"]]
text = lambda value: value.decode() if isinstance(value, bytes) else value
answer = [c and [c["user"], text(c["password"])] for c in found]`,
      { file: `${scratch()}/conf`, text: CONF, requests },
    );
    const ours = requests.map((one) => findLogin(one, { configured }));
    expect(ours.map((login) => (login ? [login.user, login.password ?? null] : null))).toEqual(
      theirs,
    );
  },
);

test.each([
  ["as it is", Buffer.from(NETRC)],
  ["with CRLF and a byte-order mark", Buffer.from(`\ufeff${NETRC.replaceAll("\n", "\r\n")}`)],
  ["in UTF-16", Buffer.from(`\ufeff${NETRC}`, "utf16le")],
])(".netrc is read %s", (_, bytes) => {
  expect(parseNetrc(bytes)).toEqual([
    { host: "code.example.com", user: "ann", password: 'a "b" c' },
    { host: "code.example.com", user: "bob", password: "#1\\x" },
    { user: "anonymous", password: "me@" },
  ]);
});

test("authentication.conf comes before .netrc, and may point to it", () => {
  expect(findLogin(request, { configured, netrc }).password).toBe("p#ss, wörd");
  expect(findLogin({ ...request, scheme: "sftp" }, { configured }).user).toBe("carl");
  const pointing = parseAuthenticationConf(Buffer.from("[a]\nuser=bob\npassword_encoding=netrc"));
  expect(findLogin(request, { configured: pointing, netrc })).toEqual({
    user: "bob",
    password: "#1\\x",
  });
});

test("a server that we were redirected to gets only what names it", () => {
  expect(
    findLogin({ ...request, host: "other", redirected: true }, { configured, netrc }),
  ).toBeUndefined();
  expect(findLogin({ ...request, redirected: true }, { configured, netrc }).user).toBe("ann");
});

test.each([
  [parseAuthenticationConf, "user = hunter2", "line 1: user stands before the first [section]"],
  [parseAuthenticationConf, "[a]\nport = http", "line 2: port is not a number"],
  [
    parseAuthenticationConf,
    "[a]\nHost = h\nuser = u\npassword = hunter2",
    "line 2: write Host in lower case",
  ],
  [
    parseAuthenticationConf,
    "[a]\npassword_encoding = rot13",
    "line 2: password_encoding is none of",
  ],
  [parseNetrc, "machine h\npassword my hunter2", "line 2: expected machine"],
  [parseAuthenticationConf, "[a]\nscheme = https://", "line 2: scheme is not a name"],
  [parseNetrc, "password hunter2", "line 1: password stands before the first machine"],
  [parseNetrc, "machine h login", "line 1: login has no value"],
  [parseNetrc, "machine h password hunter2\xe9", "line 1: this is not UTF-8"],
])("mistake %# names its line, and no password", (parse, text, message) => {
  expect(() => parse(Buffer.from(text, "latin1"))).toThrow(message);
  expect(() => parse(Buffer.from(text, "latin1"))).not.toThrow("hunter2");
});
