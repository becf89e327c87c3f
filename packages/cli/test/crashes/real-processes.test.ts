import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { cpSync, readdirSync, rmSync, statfsSync, watch, writeFileSync } from "node:fs";
import { Connections } from "@souk/client";
import { NAMED_FORMATS, push, sprout } from "@souk/repository";
import {
  askBreezy,
  brz,
  brzComplaints,
  freePort,
  lacks,
  run,
  SOUK_BIN,
  scratch,
  serve,
  startServer,
} from "@souk/testing";
import { describe, expect, it, onTestFinished } from "vitest";
import { commitTo, newBranch } from "./small-branches.ts";
import { verdictsOfBreezy } from "./verdicts.ts";

function connections() {
  const places = new Connections();
  onTestFinished(() => places.disconnect());
  return places;
}

async function branchOf(places, revisions) {
  const folder = scratch();
  const branch = await newBranch(places, folder);
  for (let revno = 1; revno <= revisions; revno++) await commitTo(branch, `r${revno}`);
  return folder;
}

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Kills a process as soon as it has made this many changes to a branch and its repository. */
function killAfter(changes, folder, child) {
  let seen = 0;
  const watchers = ["branch", "repository", "repository/packs", "repository/indices"].map((path) =>
    watch(`${folder}/.bzr/${path}`, () => ++seen === changes && child.kill("SIGKILL")),
  );
  return once(child, "exit").finally(() => {
    for (const watcher of watchers) watcher.close();
  });
}

/**
 * A server whose disk has only as much room as it is given: a tmpfs that it alone sees. Where the
 * system allows no such mount, a limit on the size of its files has to do.
 */
async function crampedServer(content) {
  const [folder, port] = [scratch(), await freePort()];
  const mounting = [
    "--user",
    "--map-root-user",
    "--mount",
    "sh",
    "-c",
    'mount -t tmpfs -o size=1m tmpfs "$0" && exec "$@"',
    folder,
  ];
  const canMount = spawnSync("unshare", [...mounting, "true"]).status === 0;
  const serving = [
    SOUK_BIN,
    "serve",
    "--listen",
    "127.0.0.1",
    "--port",
    `${port}`,
    "-d",
    folder,
    "--allow-writes",
  ];
  const { pid } = (
    await startServer(
      canMount ? "unshare" : "env",
      [...(canMount ? mounting : []), ...serving],
      port,
    )
  ).process;
  const disk = canMount ? `/proc/${pid}/root${folder}` : folder;
  await run("cp", ["-R", content, `${disk}/trunk`]);
  const leaveRoom = async (bytes) => {
    if (!canMount) return run("prlimit", ["--pid", `${pid}`, `--fsize=${bytes}:`]);
    rmSync(`${disk}/ballast`, { force: true });
    const { bavail, bsize } = statfsSync(disk);
    return writeFileSync(`${disk}/ballast`, Buffer.alloc(bavail * bsize - bytes));
  };
  return { url: `bzr://127.0.0.1:${port}/trunk`, trunk: `${disk}/trunk`, leaveRoom };
}

describe.skipIf(lacks("brz"))("real processes", () => {
  it("lose nothing that was acknowledged to kill -9 during pushes and an autopack", async () => {
    const places = connections();
    const start = await branchOf(places, 8);
    const sources = [];
    for (const id of ["r9", "r10", "r11"]) {
      sources.push(copyOf(sources.at(-1) ?? start));
      await commitTo(await places.openBranch(sources.at(-1)), id);
    }
    const rounds = [];
    for (const changes of [1, 7, 14, 20, 34, 45, 60, 100]) {
      const folder = copyOf(start);
      const server = await serve("souk", folder);
      const killed = killAfter(changes, folder, server.process);
      let acknowledged = 8;
      try {
        for (const source of sources)
          acknowledged = (await push(await places.openBranch(source), server.url, places)).after
            .revno;
      } catch (error) {
        expect(error.code).toMatch(/^Connection/);
      }
      expect(await killed).toEqual([null, "SIGKILL"]);
      rounds.push({ acknowledged, crashed: copyOf(folder), folder });
      await (await places.openBranch(folder)).breakLock();
      await push(await places.openBranch(sources.at(-1)), folder, places);
    }
    const verdicts = await verdictsOfBreezy(
      rounds.flatMap(({ crashed, folder }) => [crashed, folder]),
    );
    for (const [at, { acknowledged }] of rounds.entries()) {
      expect([`r${acknowledged}`, `r${acknowledged + 1}`]).toContain(verdicts[2 * at]);
      expect(verdicts[2 * at + 1]).toBe("r11");
    }
    expect(new Set(rounds.map(({ acknowledged }) => acknowledged)).size).toBeGreaterThan(1);
  });

  it("lose nothing to kill -9 during a repack", async () => {
    const start = await branchOf(connections(), 8);
    const folders = [1, 8, 14, 20].map(() => copyOf(start));
    const signals = [];
    for (const [at, changes] of [1, 8, 14, 20].entries()) {
      const packing = spawn(SOUK_BIN, ["pack", folders[at]], { stdio: "ignore" });
      signals.push((await killAfter(changes, folders[at], packing))[1]);
    }
    expect(signals).toContain("SIGKILL");
    expect(await verdictsOfBreezy(folders)).toEqual(["r8", "r8", "r8", "r8"]);
  });

  it("fail only the push that meets a full disk, and keep nothing of it", async () => {
    const places = connections();
    const folder = await branchOf(places, 9);
    const server = await crampedServer(folder);
    const source = await places.openBranch(folder);
    await commitTo(source, "r10", randomBytes(30_000));
    const states = [];
    for (let room = 0; room < 100_000 && !states.at(-1)?.isAcknowledged; room += 4096) {
      await server.leaveRoom(room);
      const isAcknowledged = await push(source, server.url, places).then(
        () => true,
        (error) => void expect(error.message).toMatch(/no space left/),
      );
      states.push({ isAcknowledged, copy: scratch() });
      await run("cp", ["-RT", server.trunk, states.at(-1).copy]);
      const files = (path) => readdirSync(`${server.trunk}/.bzr/repository/${path}`).length;
      expect([files("upload"), files("indices") - 5 * files("packs")]).toEqual([0, 0]);
    }
    expect(states.length).toBeGreaterThan(5);
    expect(await verdictsOfBreezy(states.map(({ copy }) => copy))).toEqual([
      ...states.slice(1).map(() => "r9"),
      "r10",
    ]);
  });

  it.each(["2a", "pack-0.92"])(
    "lose no revision and fail no reader while Souk and brz write to one %s repository",
    async (format) => {
      const [root, COMMITS] = [scratch(), 20];
      const places = connections();
      await places.initialize(root, {
        repository: NAMED_FORMATS[format].repository,
        shared: true,
        useExistingDirectory: true,
      });
      const names = ["brz-a", "brz-b", "souk-files", "souk-served"];
      for (const name of names)
        await commitTo(await newBranch(places, `${root}/${name}`, format), `${name}-0`);
      const { url } = await serve("souk", root);

      const breezyWrites = (name) =>
        askBreezy(
          `from breezy.branch import Branch
from breezy.branchbuilder import BranchBuilder
import traceback
n, retries = 1, 0
while n <= given["commits"]:
    id = ("%s-%d" % (given["name"], n)).encode()
    try:
        BranchBuilder(branch=Branch.open(given["folder"])).build_snapshot(None, [("modify", ("file", id))], revision_id=id)
        n += 1
    except Exception:
        # Breezy's autopack gives up its commit if anybody, Breezy too, repacks at the same moment.
        retries += 1
        trace = traceback.format_exc()
        if "_do_autopack" not in trace or "NoSuchFile" not in trace or retries > 5:
            raise`,
          { folder: `${root}/${name}`, name, commits: COMMITS },
        );
      // Souk keeps pace with brz, so that their commits and autopacks really do interleave.
      const soukWrites = async (name, location) => {
        const [branch, pacer] = [
          await connections().openBranch(location),
          await places.openBranch(`${root}/brz-a`),
        ];
        for (let n = 1; n <= COMMITS; n++) {
          await expect
            .poll(async () => (await pacer.tip()).revno, { interval: 10, timeout: 100_000 })
            .toBeGreaterThanOrEqual(Math.max(n, 2));
          await commitTo(branch, `${name}-${n}`);
        }
      };
      let isWriting = true;
      const writing = Promise.all([
        breezyWrites("brz-a"),
        breezyWrites("brz-b"),
        soukWrites("souk-files", `${root}/souk-files`),
        soukWrites("souk-served", `${url}souk-served`),
      ]).finally(() => {
        isWriting = false;
      });
      const clones = [];
      const keepCloning = async (clone, most) => {
        for (let n = 0; isWriting && n < most; n++) {
          const target = `${scratch()}/clone`;
          await clone(names[n % names.length], target);
          clones.push(target);
        }
      };
      const readers = connections();
      await Promise.all([
        writing,
        keepCloning((name, target) => brz(["branch", "--no-tree", url + name, target]), 2),
        keepCloning(
          async (name, target) =>
            sprout(await readers.openBranch(`${root}/${name}`), target, readers),
          10,
        ),
        keepCloning(
          async (name, target) => sprout(await readers.openBranch(url + name), target, readers),
          10,
        ),
      ]);

      const verdicts = await verdictsOfBreezy([
        ...names.map((name) => `${root}/${name}`),
        ...clones,
      ]);
      expect(verdicts.splice(0, names.length)).toEqual(names.map((name) => `${name}-${COMMITS}`));
      expect(verdicts.filter((verdict) => !/^(brz|souk)-\w+-\d+$/.test(verdict))).toEqual([]);
      expect(new Set(verdicts).size).toBeGreaterThan(names.length);
      expect(readdirSync(`${root}/.bzr/repository/packs`).length).toBeLessThan(25);
      expect(await brzComplaints(root)).toEqual([]);
    },
  );
});
