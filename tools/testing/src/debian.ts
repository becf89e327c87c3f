import { spawnSync } from "node:child_process";

/** For `describe.skipIf(lacks("brz"))`: whether a Debian package is missing. Says how to get it. */
export function lacks(...packages: string[]): boolean {
  const missing = packages.filter((name) => {
    const query = spawnSync("dpkg-query", ["-W", "-f", `\${db:Status-Status}`, name]);
    return String(query.stdout) !== "installed";
  });
  if (missing.length > 0) console.warn(`Skipping tests. Run: apt-get install ${missing.join(" ")}`);
  return missing.length > 0;
}
