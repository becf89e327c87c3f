import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
} from "node:fs";
import { basename, join } from "node:path";
import { attempt, PROJECT_ROOT, run } from "./commands.ts";
import { scratch } from "./scratch.ts";

const PRELUDE = `
import json, sys, breezy, breezy.bzr, breezy.plugin
breezy.initialize(setup_ui=False)
breezy.plugin.load_plugins()
given = json.load(sys.stdin)
`;

/** Runs Python with Breezy loaded. It reads `given`, and what it puts in `answer` comes back. */
export async function askBreezy<T = unknown>(script: string, given: unknown = null): Promise<T> {
  const program = `${PRELUDE}answer = None\n${script}\njson.dump(answer, sys.stdout)`;
  return JSON.parse(
    await run("/usr/bin/python3", ["-c", program], { input: JSON.stringify(given) }),
  );
}

/** One line for each branch; equal lines mean equal histories. */
export async function fingerprints(...locations: string[]): Promise<string[]> {
  return (await run(join(PROJECT_ROOT, "tools/cases/fingerprint"), locations)).trim().split("\n");
}

/** The complaints of `brz check`: none for a clean branch or repository. */
export async function brzComplaints(location: string): Promise<string[]> {
  const { status, stdout, stderr } = await attempt("brz", ["check", location]);
  const output = stdout + stderr;
  if (status !== 0 || !/checked (repository|branch)/.test(output)) return [output];
  return output
    .split("\n")
    .filter((line) => /inconsistent|unreferenced|missing|incorrect|error/i.test(line));
}

/** Runs a tool that fills a folder, once for each version of the tool. */
async function madeOnce(tool: string, ...args: string[]): Promise<string> {
  const script = join(PROJECT_ROOT, "tools", tool);
  const version = createHash("sha1").update(readFileSync(script)).digest("hex").slice(0, 8);
  const cache = join(PROJECT_ROOT, "node_modules/.cache/souk");
  const folder = join(cache, [basename(tool), ...args, version].join("-"));
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, "draft-"));
  try {
    await run(script, [join(draft, "made"), ...args]);
    if (!existsSync(folder)) renameSync(join(draft, "made"), folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function copyToScratch(folder: string): string {
  const copy = join(scratch(), basename(folder));
  cpSync(folder, copy, { recursive: true, verbatimSymlinks: true });
  return copy;
}

/** A private copy of part of `tools/cases`, such as "sound" or "sound/2a". */
export async function copyOfCase(path: string): Promise<string> {
  return copyToScratch(join(await madeOnce("cases/make-cases"), path));
}

/** A private copy of a made-up history: a shared repository that holds the branch `trunk`. */
export async function copyOfHistory(revisions = 300, format = "2a"): Promise<string> {
  return copyToScratch(await madeOnce("bench/make-history", String(revisions), format));
}
