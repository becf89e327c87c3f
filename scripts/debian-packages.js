// Installs the Debian packages that tests need, where that is allowed, without starting services.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const NO_SERVICES = "/usr/sbin/policy-rc.d";
const isRoot = process.getuid?.() === 0;

function isInstalled(name) {
  const query = spawnSync("dpkg-query", ["-W", "-f", `\${db:Status-Status}`, name]);
  return String(query.stdout) === "installed";
}

function asRoot(words, input = "") {
  const [command, ...args] = [
    ...(isRoot ? [] : ["sudo", "-n"]),
    "env",
    "DEBIAN_FRONTEND=noninteractive",
    ...words,
  ];
  execFileSync(command, args, { input, stdio: ["pipe", "ignore", "inherit"] });
}

function install(names) {
  console.log(`Installing ${names.join(" ")}`);
  // Debian's maintainer scripts start no service while this file exits with 101.
  const hadPolicy = existsSync(NO_SERVICES);
  if (hadPolicy) asRoot(["mv", NO_SERVICES, `${NO_SERVICES}.souk`]);
  try {
    asRoot(["tee", NO_SERVICES], "#!/bin/sh\nexit 101\n");
    asRoot(["chmod", "755", NO_SERVICES]);
    asRoot(["apt-get", "update"]);
    asRoot(["apt-get", "install", "-y", "--no-install-recommends", ...names]);
  } finally {
    asRoot(hadPolicy ? ["mv", `${NO_SERVICES}.souk`, NO_SERVICES] : ["rm", "-f", NO_SERVICES]);
  }
}

/** Installs what is missing, as root or in CI, and returns the packages that are still missing. */
export function provideDebianPackages() {
  const list = new URL("../tools/testing/debian-packages.txt", import.meta.url);
  const missing = readFileSync(list, "utf8")
    .split("\n")
    .filter((name) => name && !isInstalled(name));
  if (missing.length === 0) return [];
  const hasApt = !spawnSync("apt-get", ["--version"]).error;
  if (hasApt && (isRoot || process.env.CI === "true")) {
    install(missing);
    return [];
  }
  console.warn(`Some tests will be skipped. To run them: apt-get install ${missing.join(" ")}`);
  return missing;
}
