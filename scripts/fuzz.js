// The long fuzz run: node scripts/fuzz.js [RUNS] [PATTERN]. Build first.
// Each *.fuzz.test.ts gets a process of its own, with a new seed and caps on time and memory.
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";

const ROOT = resolve(import.meta.dirname, "..");
const HEAP_MEGABYTES = 1024;
const [runs = "20000", pattern = ""] = process.argv.slice(2);
const seed = process.env.SOUK_SEED ?? String(randomInt(2 ** 31));
/** Far more than any file needs, so that only a hang reaches it. */
const timeout = 120_000 + Number(runs) * 200;

const files = readdirSync(join(ROOT, "packages"))
  .map((name) => join("packages", name, "test"))
  .flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)),
  )
  .filter((file) => file.endsWith(".fuzz.test.ts") && file.includes(pattern));
if (!/^[1-9]\d*$/.test(runs) || files.length === 0) {
  console.error("usage: node scripts/fuzz.js [RUNS] [part of a fuzz test's path]");
  process.exit(2);
}

const vitest = join(ROOT, "node_modules/vitest/vitest.mjs");
const NODE_OPTIONS = `--max-old-space-size=${HEAP_MEGABYTES}`;
const env = { ...process.env, SOUK_FUZZ_RUNS: runs, SOUK_SEED: seed, NODE_OPTIONS };
console.log(`${files.length} files, ${runs} runs for each property, SOUK_SEED=${seed}`);
const failed = files.filter((file) => {
  const started = Date.now();
  // In a thread, a test that never yields still ends when its process is killed.
  const args = [vitest, "run", file, "--pool=threads", `--testTimeout=${timeout}`];
  const options = { cwd: ROOT, env, timeout, killSignal: "SIGKILL", encoding: "utf8" };
  const { status, error, stdout, stderr } = spawnSync(process.execPath, args, options);
  const seconds = `${Math.round((Date.now() - started) / 1000)} s`.padStart(7);
  console.log(`${status === 0 ? "ok    " : "FAILED"} ${seconds}  ${file}`);
  if (status !== 0) console.log(stdout, stderr, error?.message ?? "");
  return status !== 0;
});
process.exitCode = failed.length > 0 ? 1 : 0;
