import { createHash } from "node:crypto";
import { unlessCode } from "@souk/bytes";
import { Connections } from "@souk/client";
import { inProcessMedium, listenTcp } from "@souk/medium";
import { push, whileLocked } from "@souk/repository";
import { createServer } from "@souk/server";
import { brz, lacks, scratch } from "@souk/testing";
import { Dice } from "@souk/testing/history";
import { fileError } from "@souk/transport";
import { parseIndex } from "@souk/versionedfile";
import { describe, expect, it } from "vitest";
import { ForgetfulDisk, type Image, type Luck, writeImage } from "./forgetful-disk.ts";
import { commitTo, newBranch } from "./small-branches.ts";
import { verdictsOfBreezy } from "./verdicts.ts";

/** Reaches a disk by file access at `disk:///`, and through a server at `served://host/`. */
function placesOn(disk: ForgetfulDisk) {
  const root = disk.transport();
  const server = createServer({ root, allowWrites: true });
  return new Connections({
    transport: { schemes: { disk: () => root } },
    mediums: { served: () => inProcessMedium(server) },
  });
}

async function on(disk, work) {
  const places = placesOn(disk);
  try {
    return await work(places, disk);
  } finally {
    await places.disconnect();
  }
}

/** `trunk` has a pack for each revision, and the `source` folder holds one revision more. */
async function setUp(format, revisions) {
  const [disk, source] = [new ForgetfulDisk(), scratch()];
  await on(disk, async (places) => {
    const trunk = await newBranch(places, "disk:///trunk", format);
    for (let revno = 1; revno <= revisions; revno++) await commitTo(trunk, `r${revno}`);
    await commitTo(
      (await push(trunk, source, places, { useExistingDirectory: true })).branch,
      "new",
    );
  });
  return { start: disk.image(), source };
}

const pushTo =
  (url) =>
  async (places, { source }) =>
    push(await places.openBranch(source), url, places);

async function pushWithBreezy(_places, { source, disk }) {
  const listener = await listenTcp(createServer({ root: disk.transport(), allowWrites: true }));
  await brz(["push", "-d", source, `${listener.url}trunk`]).finally(() => listener.close());
}

async function commit(places) {
  const trunk = await places.openBranch("disk:///trunk");
  const isStored = (await (await trunk.repository()).parentMap(["new"])).size > 0;
  await (isStored
    ? whileLocked(trunk, (lock) => lock.setTip({ revno: 2, revisionId: "new" }))
    : commitTo(trunk, "new"));
}

const repack = async (places) =>
  (await (await places.openBranch("disk:///trunk")).repository()).pack();

const SCENARIOS = [
  { name: "a push to a server", format: "2a", revisions: 1, act: pushTo("served://host/trunk") },
  {
    name: "a push that makes a branch",
    format: "2a",
    revisions: 1,
    act: pushTo("served://host/other"),
    branch: "other",
    old: ["no branch", "null:"],
  },
  {
    name: "a push by brz with an autopack",
    format: "2a",
    revisions: 9,
    act: pushWithBreezy,
    isSlow: true,
  },
  { name: "a commit", format: "pack-0.92", revisions: 1, act: commit },
  { name: "a repack", format: "2a", revisions: 2, act: repack, tip: "r2" },
];

const dice = new Dice(Number(process.env.SOUK_SEED ?? 1));
const LUCKS: Record<string, Luck> = {
  "all is kept": () => true,
  "only what was synced is kept": () => false,
  "names are kept and bytes lost": (change) => change === "name",
  "a random part is kept": () => dice.below(2) === 0,
};

/** Equal for images that look the same to a reader, whatever their packs are called. */
async function readersView(image: Image): Promise<string> {
  const listed = new Set();
  for (const [path, bytes] of image) {
    if (!path.endsWith("/pack-names")) continue;
    const parsing = parseIndex(bytes.includes("B+Tree") ? "btree" : "flat", bytes, {
      path,
      shape: { keyWidth: 1, referenceLists: 0 },
    });
    for (const { key } of (await unlessCode(parsing, "Malformed")) ?? []) listed.add(key);
  }
  const lines = [...image].flatMap(([path, bytes]) => {
    const pack = /[0-9a-f]{32}/.exec(path)?.[0];
    if (/lock\/|\.tmp$|\/(upload|obsolete_packs)\//.test(path) || (pack && !listed.has(pack)))
      return [];
    if (path.endsWith("/pack-names")) return `${path} ${bytes.length > 0}`;
    return `${path.replace(pack, "")} ${path.endsWith(".pack") ? bytes.length : bytes?.toString("latin1")}`;
  });
  return createHash("sha1").update(`${listed.size} ${lines.sort()}`).digest("hex");
}

describe.skipIf(lacks("brz")).each(SCENARIOS)(
  "$name",
  ({ format, revisions, act, isSlow, branch = "trunk", old = [`r${revisions}`], tip = "new" }) => {
    let made: ReturnType<typeof setUp> | undefined;
    const prepared = () => (made ??= setUp(format, revisions));
    const run = async (disk) =>
      on(disk, async (places) => act(places, { disk, source: (await prepared()).source }));

    /** Breaks the locks, as an operator would, and does the work again. A half-made branch is removed. */
    async function recovered(image: Image): Promise<Image> {
      const disk = new ForgetfulDisk(image);
      if (branch !== "trunk") await unlessCode(disk.transport().deleteTree(branch), "NoSuchFile");
      await on(disk, async (places) => (await places.openBranch("disk:///trunk")).breakLock());
      await (isSlow
        ? on(disk, async (places) => pushTo("disk:///trunk")(places, await prepared()))
        : run(disk));
      return disk.image(() => false);
    }

    /** Has Breezy judge each distinct outcome, and gives the tips that it saw. */
    async function judge(outcomes: { when: string; image: Image; isAcknowledged: boolean }[]) {
      const [views, folders] = [[], new Map()];
      for (const { image } of outcomes) {
        const view = await readersView(image);
        views.push(view);
        if (folders.has(view)) continue;
        folders.set(view, scratch());
        writeImage(image, folders.get(view));
      }
      const verdicts = await verdictsOfBreezy(
        [...folders.values()].map((folder) => `${folder}/${branch}`),
      );
      const judged = outcomes.map(({ when, isAcknowledged }, at) => ({
        when,
        isAcknowledged,
        verdict: verdicts[[...folders.keys()].indexOf(views[at])],
      }));
      expect(
        judged
          .filter(
            ({ isAcknowledged, verdict }) =>
              verdict !== tip && (isAcknowledged || !old.includes(verdict)),
          )
          .slice(0, 5),
      ).toEqual([]);
      return new Set(verdicts);
    }

    it("survives a power cut after each step", async () => {
      const disk = new ForgetfulDisk((await prepared()).start);
      const outcomes = [];
      const cut = (step, isAcknowledged) => {
        for (const [how, luck] of Object.entries(LUCKS))
          outcomes.push({
            when: `after ${step}, when ${how}`,
            image: disk.image(luck),
            isAcknowledged,
          });
      };
      disk.around = ({ name, writes }, step) => {
        const result = step();
        if (writes) cut(name, false);
        return result;
      };
      await run(disk);
      cut("the end", true);
      expect(outcomes.length).toBeGreaterThan(100);
      for (const { when, image } of outcomes.filter((_, at) => at % 17 === 0)) {
        outcomes.push({
          when: `recovering ${when}`,
          image: await recovered(image),
          isAcknowledged: true,
        });
      }
      expect(await judge(outcomes)).toEqual(new Set([...old, tip]));
    });

    if (isSlow) return;
    it("survives the failure of each step, before or after its effect", async () => {
      const outcomes = [];
      for (let target = 0, isReached = true; isReached; target++) {
        for (const hasEffect of [false, true]) {
          const disk = new ForgetfulDisk((await prepared()).start);
          let [count, failed] = [0, undefined];
          disk.around = (details, step) => {
            if (count++ !== target) return step();
            failed = details;
            if (hasEffect) step();
            throw fileError("StorageFailed", details.name);
          };
          const isAcknowledged = await run(disk).then(
            () => true,
            (error) => void expect(error.code, error.stack).toBeDefined(),
          );
          const when = `${failed?.name} failed ${hasEffect ? "after" : "before"} its effect`;
          for (const luck of [() => true, () => false])
            outcomes.push({ when, image: disk.image(luck), isAcknowledged });
          isReached = failed !== undefined;
          if (!failed?.writes) break;
        }
      }
      expect(outcomes.filter(({ isAcknowledged }) => !isAcknowledged).length).toBeGreaterThan(50);
      await judge(outcomes);
    });
  },
);
