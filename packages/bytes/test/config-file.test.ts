import { askBreezy, lacks } from "@souk/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ConfigFile, parseBoolean } from "../src/index.ts";

const read = (text) => new ConfigFile(Buffer.from(text), "branch.conf");
const textOf = (file) => Buffer.from(file.bytes()).toString();

const SAMPLE = `# about this branch
nickname = café # mine
empty = ""
"odd = name" = 'a # b'
list = "a b", c
long = """one
two""" # ends

# the next section
[outer]
a = 1
  [[ "in]ner" ]] # nested
  b = x=y
`;

describe("ConfigFile", () => {
  it("reads options, quotes and nested sections, with their lines", () => {
    const sections = read(SAMPLE)
      .sections()
      .map(({ path, options }) => [path, [...options].map(([k, v]) => [k, v.value, v.line])]);
    expect(sections).toEqual([
      [
        [],
        [
          ["nickname", "café", 2],
          ["empty", "", 3],
          ["odd = name", "a # b", 4],
          ["list", '"a b", c', 5],
          ["long", "one\ntwo", 6],
        ],
      ],
      [["outer"], [["a", "1", 11]]],
      [["outer", "in]ner"], [["b", "x=y", 13]]],
    ]);
  });

  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${SAMPLE}`)],
    ["UTF-16LE", Buffer.from(`\ufeff${SAMPLE}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${SAMPLE}`, "utf16le").swap16()],
    ["CRLF", Buffer.from(SAMPLE.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(SAMPLE.replaceAll("\n", "\r"))],
    ["no last line end", Buffer.from(SAMPLE.trimEnd())],
    ["no-break spaces", Buffer.from(SAMPLE.replace("a = 1", "\u00a0a\u00a0=\u00a01\u00a0"))],
  ])("reads the same with %s", (_, bytes) => {
    expect(new ConfigFile(bytes, "f").sections()).toEqual(read(SAMPLE).sections());
  });

  it.each([
    ["a = 1\nnonsense\n", /branch.conf, line 2: expected name = value/],
    ["a = 1\n\na = 2\n", /line 3: "a" is already on line 1/],
    ["[a]\n[a]\n", /line 2: "a" is already on line 1/],
    ['a = "open\n', /line 1: .*unclosed quote/],
    ['\na = """open\nb = 1\n', /line 2: .*never closed/],
    ["[a\n", /line 1: .*no closing/],
    ["[[a]]\n", /line 1: .*nested too deeply/],
    ["[a]\n[[b]\n", /line 2: .*do not match/],
    [Buffer.from("# é\na = é\n", "latin1"), /line 2: .*not UTF-8/],
    [Buffer.from("a = 1\n", "utf16le"), /line 1: .*not UTF-8/],
  ])("names the line of the mistake in %j", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it("refuses a file that is too large, or has too many lines", () => {
    expect(() => read("#".repeat(2 << 20))).toThrow(/size of branch.conf/);
    expect(() => read("\n".repeat(60_000))).toThrow(/number of lines in branch.conf/);
  });

  it("changes only what is edited", () => {
    const edited = read(SAMPLE).with("nickname", "new").with("z", "").with("c", "2", ["outer"]);
    expect(textOf(edited)).toBe(
      SAMPLE.replace("café", "new")
        .replace("# ends\n", '$&z = ""\n')
        .replace("a = 1\n", "$&c = 2\n"),
    );
    expect(textOf(read("a = 1\r\nb = 2").with("c", "3"))).toBe("a = 1\r\nb = 2\r\nc = 3\r\n");
  });

  it("writes a map as a section, replacing the one that was there", () => {
    const file = read("").with("d", new Map([["old", "1"]]), ["s"]);
    const edited = file.with("d", new Map([["k", "v"]]), ["s"]).with("top", "1");
    expect(textOf(edited)).toBe("top = 1\n[s]\n[[d]]\nk = v\n");
  });

  it("knows Breezy's words for yes and no", () => {
    expect(["True", "on", "N", "0", "maybe"].map(parseBoolean)).toEqual([
      true,
      true,
      false,
      false,
      undefined,
    ]);
  });
});

describe.skipIf(lacks("brz"))("ConfigFile and Breezy", () => {
  it("agree on the values that either writes", async () => {
    const unit = fc.constantFrom(..."ab é#,=[]'\"\n");
    const values = fc
      .sample(fc.string({ unit, maxLength: 6 }), 400)
      .filter((value) => !/['"]{3}/.test(value));
    const files = values.map((value) => read("").with("key", value));
    const answer = await askBreezy(
      `
from io import BytesIO
from breezy.config import ConfigObj
answer = []
for text, value in given:
    ours = ConfigObj(encoding="utf-8"); ours["key"] = value
    out = BytesIO(); ours.write(out)
    answer.append([ConfigObj(BytesIO(text.encode()), encoding="utf-8")["key"], out.getvalue().decode()])`,
      files.map((file, at) => [textOf(file), values[at]]),
    );
    expect(files.map((file) => file.get("key"))).toEqual(values);
    expect(answer.map(([value]) => value)).toEqual(values);
    expect(answer.map(([, text]) => read(text).get("key"))).toEqual(values);
  });
});
