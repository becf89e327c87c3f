// Keeps 200 connections to `souk serve` busy, and fails unless its memory and handles stay level.
// node tools/bench/soak.js HISTORY [MINUTES] [CONNECTIONS], where make-history made HISTORY.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { rm } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SmartClient } from "../../packages/client/dist/index.js";
import { tcpMedium } from "../../packages/medium/dist/index.js";
import { NAMED_FORMATS } from "../../packages/repository/dist/index.js";

const [history, minutes = 10, connections = 200] = process.argv.slice(2);
if (!history) throw new Error("usage: node tools/bench/soak.js HISTORY [MINUTES] [CONNECTIONS]");
const PERIODS = 10;
const PAUSE_MILLISECONDS = 8000;
const CACHE = "32M";
const { control, repository } = NAMED_FORMATS["2a"];

const root = mkdtempSync(join(tmpdir(), "souk-soak-"));
cpSync(history, join(root, "repo"), { recursive: true });
const souk = join(import.meta.dirname, "../../packages/cli/bin/souk.js");
const flags = ["--listen", "127.0.0.1", "--port", "0", "--allow-writes", "--cache-size", CACHE];
const server = spawn(process.execPath, [souk, "serve", "-d", root, ...flags], {
  stdio: ["ignore", "pipe", "inherit"],
});
process.on("exit", () => {
  server.kill("SIGKILL");
  rmSync(root, { recursive: true, force: true, maxRetries: 3 });
});
const address = {
  host: "127.0.0.1",
  port: Number(/:(\d+)\//.exec(await once(server.stdout, "data"))[1]),
};

const newClient = () => new SmartClient(() => tcpMedium(address));
const pick = (list) => list[Math.floor(Math.random() * list.length)];
const first = newClient();
const mainline = Buffer.from(
  (await first.call("Branch.revision_history", { path: "repo/trunk" })).body,
)
  .toString("latin1")
  .split("\0");
await first.disconnect();

async function fetch(client, search) {
  const args = { path: "repo", targetFormat: repository.signature };
  return (
    await client.call("Repository.get_stream_1.19", args, { body: Buffer.from(search, "latin1") })
  ).body;
}

async function drain(stream, keep = false) {
  const chunks = [];
  for await (const batch of stream) if (keep) chunks.push(batch);
  return chunks;
}

let pushes = 0;
/** Each job with how often it is picked. Their arguments vary, so that the cache keeps turning over. */
const JOBS = [
  [120, (client) => client.call("Branch.last_revision_info", { path: "repo/trunk" })],
  [40, (client) => client.call("get", { path: "repo/.bzr/repository/pack-names" })],
  [
    10,
    (client) =>
      client.call(
        "Repository.get_parent_map",
        { path: "repo", revisionIds: [pick(mainline)] },
        { body: Buffer.from("\n\n0") },
      ),
  ],
  [
    10,
    async function pull(client) {
      const at = Math.floor(Math.random() * (mainline.length - 5));
      const search = `search\n${mainline[at + 5]}\n${mainline[at]}\n5`;
      await drain(await fetch(client, search));
    },
  ],
  [1, async (client) => drain(await fetch(client, "everything"))],
  [
    2,
    async function leaveMidway(client) {
      await fetch(client, "everything");
      await client.disconnect();
    },
  ],
  [
    4,
    async function push(client) {
      const path = `pushed-${pushes++}`;
      const body = await drain(
        await fetch(client, `ancestry-of\n${pick(mainline.slice(0, 20))}`),
        true,
      );
      await client.call("BzrDirFormat.initialize_ex_1.16", {
        path,
        controlFormat: control.signature,
        repositoryFormat: repository.signature,
      });
      await client.call("Repository.insert_stream_1.19", { path, resumeTokens: "" }, { body });
      await rm(join(root, path), { recursive: true });
    },
  ],
  [4, () => once(connect(address).end("bzr message 3 (bzr 1.6)\nnonsense").resume(), "close")],
].flatMap(([weight, job]) => Array(weight).fill(job));

let [running, done, failures] = [true, 0, 0];
async function work() {
  const client = newClient();
  for (let job = JOBS[0]; running; job = pick(JOBS)) {
    await job(client).catch((error) => console.error(`failure ${++failures}: ${error.message}`));
    done++;
    await sleep(Math.random() * PAUSE_MILLISECONDS);
  }
  await client.disconnect();
}

const handles = () => readdirSync(`/proc/${server.pid}/fd`).length;
const megabytes = () =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1]) >> 10;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const row = (...cells) => console.log(cells.map((cell) => String(cell).padStart(11)).join(""));

const handlesBefore = handles();
const workers = Array.from({ length: Number(connections) }, work);
const periods = [];
row("minute", "jobs", "failures", "median MB", "peak MB", "handles");
for (let period = 1; period <= PERIODS; period++) {
  const samples = { memory: [], open: [] };
  for (const end = Date.now() + (minutes * 60_000) / PERIODS; Date.now() < end; await sleep(250)) {
    samples.memory.push(megabytes());
    samples.open.push(handles());
  }
  periods.push(median(samples.memory));
  row(
    ((minutes * period) / PERIODS).toFixed(1),
    done,
    failures,
    periods.at(-1),
    Math.max(...samples.memory),
    median(samples.open),
  );
}
running = false;
await Promise.all(workers);
await sleep(2000);

// The first periods fill the cache.
const growth = median(periods.slice(7)) / median(periods.slice(3, 6));
console.log(`memory at the end is ${growth.toFixed(2)} of that in the middle`);
console.log(`handles: ${handlesBefore} before, ${handles()} after`);
process.exit(failures === 0 && growth < 1.15 && handles() <= handlesBefore + 2 ? 0 : 1);
