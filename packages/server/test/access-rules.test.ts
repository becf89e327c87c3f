import { encodeText } from "@souk/bytes";
import { hashSync } from "bcryptjs";
import { describe, expect, it } from "vitest";
import { AccessRules, passwordChecker } from "../src/index.ts";

const RULES = `
[groups]
core = ann, bob
guests = bob zoë

[/]
* = read
@authenticated = write

[/team space/café/]   # a comment
* = none
@guests = read
@core = write
ann = Read
`;

describe("access rules", () => {
  const rules = AccessRules.parse(RULES);
  const secret = "team space/café";

  it.each([
    [undefined, "", "read"],
    ["eve", "a/b", "write"],
    ["eve", `${secret}teria`, "write"],
    ["eve", `${secret}/.bzr/README`, "none"],
    ["eve", secret.normalize("NFD"), "none"],
    ["@core", secret, "none"],
    [undefined, secret, "none"],
    ["zoë", secret, "read"],
    ["bob", secret, "write"],
    ["ann", secret, "read"],
  ])("give %s at %j %s", (user, path, permission) => {
    expect(rules.at(user, encodeText(path))).toBe(permission);
  });

  it("give nothing where they are silent, and know the least below a path", () => {
    expect(AccessRules.parse("[/a]\nann = write").at("bob", encodeText("a"))).toBe("none");
    expect(["team space", "team"].map((path) => rules.throughout("eve", encodeText(path)))).toEqual(
      ["none", "write"],
    );
  });

  it.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${RULES.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${RULES}`, "utf16le")],
    ["decomposed accents", Buffer.from(RULES.normalize("NFD"))],
  ])("read the same with %s", (_, bytes) => {
    expect(
      ["zoë", "eve"].map((user) => AccessRules.parse(bytes).at(user, encodeText(secret))),
    ).toEqual(["read", "none"]);
  });

  it.each([
    ["ann = read", 1, /after a path/],
    ["[/]\n\nann = rw", 3, /none, read or write, not "rw"/],
    ["[/]\nann", 2, /expected name = value/],
    ["[/]\n@staff = none", 2, /@staff is not defined/],
    ["[/]\nann, bob = none", 2, /not one user/],
    ["[/]\nann = read\nann = none", 3, /already on line 2/],
    ["[/a]\n[/a/]", 2, /already has a section/],
    ["[project]", 1, /such as \[\/project\]/],
    ["[/a/*]", 1, /wildcards/],
    ["[/a/../b]", 1, /cannot hold/],
    ["[/a]\n[[b]]", 2, /nested/],
    ["[groups]\na = @b", 2, /not a user's name/],
  ])("name the line of the mistake in %j", (text, line, problem) => {
    expect(() => AccessRules.parse(text, "rules")).toThrow(`rules, line ${line}: `);
    expect(() => AccessRules.parse(text, "rules")).toThrow(problem);
  });
});

describe("passwords", () => {
  // The first hash was made by crypt(3).
  const file = `# users\nann:$2y$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW\r\nzoë:${hashSync("pâss", 4)}\n`;

  it("let in only a listed user with that user's password, the second time too", async () => {
    const check = passwordChecker(Buffer.from(file));
    const tries = [
      ["ann", "U*U"],
      ["zoë", "pâss"],
      ["ann", "pâss"],
      ["eve", "U*U"],
      ["ann", ""],
    ];
    for (const _ of [1, 2]) {
      expect(await Promise.all(tries.map(([user, password]) => check(user, password)))).toEqual([
        true,
        true,
        false,
        false,
        false,
      ]);
    }
  });

  it("refuse a weak hash, or a user listed twice, by its line", () => {
    const parse = (line: string) => () => passwordChecker(Buffer.from(file + line), "users");
    expect(parse("bob:$apr1$salt$hash")).toThrow(/^users, line 4: .*htpasswd -B/);
    expect(parse(`ann:${hashSync("x", 4)}`)).toThrow("users, line 4: ann is listed twice");
  });
});
