import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_ROOT, run, scratch } from "@souk/testing";

export const PACKAGES = readdirSync(join(PROJECT_ROOT, "packages"));
export const LIBRARIES = PACKAGES.filter((name) => name !== "cli");

export function manifestIn(...folder: string[]) {
  return JSON.parse(readFileSync(join(...folder, "package.json"), "utf8"));
}

/** Hides the workspace's own tools, and what `npm test` tells the programs that it starts. */
export function newcomer(more = {}) {
  const inherited = /^(npm_(package|lifecycle|command|exec|config_local_prefix)|NODE_(ENV|PATH)$)/;
  const names = Object.keys(process.env).filter((name) => inherited.test(name));
  return {
    ...Object.fromEntries(names.map((name) => [name, undefined])),
    PATH: process.env.PATH.split(":")
      .filter((folder) => !folder.includes("node_modules"))
      .join(":"),
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
    ...more,
  };
}

export function git(cwd: string, ...args: string[]) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  return run("git", [...identity, "-c", "commit.gpgsign=false", ...args], { cwd });
}

/** A new git repository with the checkout's files as they are now, and nothing built. */
export async function scratchClone(): Promise<string> {
  const clone = scratch();
  const listed = await git(PROJECT_ROOT, "ls-files", "-zco", "--exclude-standard");
  for (const file of listed.split("\0").filter(Boolean)) {
    if (existsSync(join(PROJECT_ROOT, file))) cpSync(join(PROJECT_ROOT, file), join(clone, file));
  }
  await git(clone, "init", "--initial-branch=main");
  await git(clone, "add", "--all");
  await git(clone, "commit", "--message=Start");
  return clone;
}
