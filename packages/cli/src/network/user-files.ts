import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export type Environment = Readonly<Record<string, string | undefined>>;

export function homeFolder(env: Environment): string {
  return env.HOME || homedir();
}

/** Breezy's folder, or Bazaar's where only that one exists. */
export function configFolder(env: Environment): string {
  const base = env.XDG_CONFIG_HOME || join(homeFolder(env), ".config");
  const breezy = join(env.BRZ_HOME || base, "breezy");
  const bazaar = [join(base, "bazaar"), join(env.BZR_HOME || homeFolder(env), ".bazaar")];
  return [breezy, ...bazaar].find((folder) => existsSync(folder)) ?? breezy;
}

/** A file that need not exist. One that exists and cannot be read is an error. */
export function readIfPresent(path: string): Buffer | undefined {
  return existsSync(path) ? readFileSync(path) : undefined;
}
