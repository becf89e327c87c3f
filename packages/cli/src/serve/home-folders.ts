import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, relative, sep } from "node:path";

function homeInPasswd(name: string): string | undefined {
  try {
    const entries = readFileSync("/etc/passwd", "utf8").split("\n");
    return entries.map((entry) => entry.split(":")).find(([user]) => user === name)?.[5];
  } catch {
    return undefined;
  }
}

/** Where `~` and `~name` are below the served folder, for those that are. */
export function homesBelow(folder: string): (name: string) => string | undefined {
  return (name) => {
    const home = name === "" ? homedir() : homeInPasswd(name);
    if (!home || !isAbsolute(home)) return undefined;
    const names = relative(folder, home).split(sep);
    return names[0] === ".." ? undefined : names.join("/");
  };
}
