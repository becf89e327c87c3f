import { rmSync } from "node:fs";
import { join } from "node:path";
import { copyOfCase, copyOfHistory, lacks } from "@souk/testing";
import { beforeAll, describe, expect, it } from "vitest";
import { expectSameOutput, lines, soukHere, soundCases } from "./support/side-by-side.ts";

describe.skipIf(lacks("brz"))("commands that read print what brz prints", () => {
  let sound: string;
  let names: string[];

  beforeAll(async () => {
    sound = await copyOfCase("sound");
    names = soundCases(sound);
    for (const name of names)
      rmSync(join(sound, name, ".bzr/checkout"), { recursive: true, force: true });
  });

  it("in every sound case", async () => {
    const brzFails = /^(log -v|info -v).*ghost-first-parent$/;
    const each = (name) =>
      lines(`
      log -v -n0 --show-ids ${name}
      log --short ${name}
      ls -R --show-ids ${name}
      annotate --long ${name}/c/deep.txt
      cat ${name}/blob.bin
      tags -d ${name}
      revno ${name}
      info -v ${name}`);
    await expectSameOutput(
      names.flatMap(each).filter((line) => !brzFails.test(line)),
      sound,
    );
  });

  it("with each format and option of log", async () => {
    const options = lines(`
      --long
      -v
      -vv -n0
      --include-merged --show-ids
      -n2 --forward
      -l 3
      -l 3 --forward
      -l 7 -n0
      --omit-merges -n0
      --timezone utc -n0`);
    const formats = ["--long", "--short", "--line"];
    await expectSameOutput(
      formats.flatMap((format) => options.map((more) => `log ${more} ${format} 2a`)),
      sound,
    );
  });

  it("with each kind of revision and range", async () => {
    const specs =
      `1 3 8 9 0 -1 -3 -99 1.1.1 1.1.2 2..5 ..3 6.. .. 5..2 1..1.1.1 1.1.1..4 1.1.1..2 3..3 -2..-1 1..2..3
      revid:Arch-1:x@example.com%p--dev--1--patch-2 revid:absent tag:1.0~rc1..3 tag:none tag:dangling 1.0_rc1
      revno:4 last:2 last:99 before:4 before:1.1.1 mainline:1.1.1 nonsense`.split(/\s+/);
    const each = (spec) => [
      `log --line -r ${spec} 2a`,
      `log -S -n0 -r ${spec} 2a`,
      `revno -r ${spec} 2a`,
    ];
    await expectSameOutput([...specs.flatMap(each), "log -c 3 2a", "log -c 2..3 2a"], sound);
  });

  it("for the history of files and folders", async () => {
    const paths = [
      "c/deep.txt",
      "c/a/top.txt",
      "shape",
      "shape/inside",
      "empty",
      "c",
      "c/a",
      "hollow",
      "absent",
    ];
    const each = (path) =>
      ["--line", "--line -n0", "-S -v", "--line -r 2.."].map((more) => `log ${more} 2a/${path}`);
    await expectSameOutput(
      [...paths.flatMap(each), "log --line 2a/empty shape", "log --line -r 1..3 2a/a/top.txt"],
      sound,
    );
  });

  it("with the options of ls, cat, annotate and tags", async () => {
    const commands = lines(`
      ls 2a
      ls 2a/
      ls 2a/c
      ls -R -v --show-ids -r 3 2a
      ls -r 6 -R 2a
      ls -R -0 --show-ids 2a/c
      ls -R -k directory 2a
      ls -d 2a c
      ls -r 0 2a
      ls 2a/absent
      ls nowhere
      cat "2a/naïve 名前 #1 100%.txt"
      cat "2a/line ends.txt"
      cat 2a/empty
      cat -r 1 2a/c/deep.txt
      cat -r 1 2a/a/b/deep.txt
      cat -r 1 --name-from-revision 2a/c/deep.txt
      cat -r 1.1.1 -d 2a c/deep.txt
      cat 2a/absent
      annotate 2a/c/deep.txt
      annotate --all 2a/c/deep.txt
      annotate --all --long -r 3 2a/a/b/deep.txt
      annotate --show-ids 2a/c/deep.txt
      annotate --show-ids --all 2a/c/a/top.txt
      annotate "2a/line ends.txt"
      annotate 2a/empty
      annotate 2a/absent
      tags -d 2a --show-ids
      tags -d 2a --sort alpha
      tags -d 2a --sort time
      tags -d 2a -r 1
      tags -d 2a -r 2..
      tags -d 2a -r ..7`);
    await expectSameOutput(commands, sound);
  });

  it("in a history with nested merges", async () => {
    const history = await copyOfHistory();
    const all = JSON.parse(
      Buffer.from(
        (await soukHere(["log", "-n0", "-v", "--json", "trunk"], history)).stdout,
        "latin1",
      ).toString(),
    );
    const dotted = all.filter(({ depth }) => depth > 0).map(({ revno }) => revno);
    const present = new Set(
      (await soukHere(["ls", "-R", "-d", "trunk"], history)).stdout.split("\n"),
    );
    const edited = all
      .flatMap(({ changes }) => changes)
      .filter(({ change, path }) => change === "modified" && present.has(path));
    const files = [...new Set(edited.map(({ path }) => path))].slice(0, 3);
    expect(files).toHaveLength(3);
    const commands = lines(`
      log -n0 -v trunk
      log -n0 --forward --short trunk
      log -n2 --line -r 20..60 trunk
      log -n0 --line -r ${dotted[5]} trunk
      log -n0 --line -r ..${dotted[9]} trunk
      log -n0 --line --forward -r ${dotted[30]}.. trunk
      log --line -r ${dotted[30]}.. trunk
      log --line -n0 -r 30.. trunk/${files[0].replace(/\/[^/]*$/, "")}
      ls -R trunk
      tags -d trunk
      info -vv trunk
      info -v .`);
    const ofFile = (file) => [
      `log --line -n0 trunk/${file}`,
      `log -S trunk/${file}`,
      `annotate --long trunk/${file}`,
    ];
    await expectSameOutput([...commands, ...files.flatMap(ofFile)], history);
  });
});
