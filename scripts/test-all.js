// The one gate, run by `npm test` after the install and the build, which checks the types.
import { spawnSync } from "node:child_process";
import { provideDebianPackages } from "./debian-packages.js";

const missing = provideDebianPackages();
const pythonTools = spawnSync("grep", [
  "-rlE",
  "^#!/usr/bin/python3",
  "tools",
  "scripts",
  "--exclude-dir=node_modules",
]);

const steps = [
  { name: "lint", command: ["npm", "run", "--silent", "lint"] },
  {
    name: "flake8",
    needs: ["flake8"],
    command: [
      "/usr/bin/python3",
      "-m",
      "flake8",
      "tools",
      ...String(pythonTools.stdout).split("\n").filter(Boolean),
    ],
  },
  { name: "tests", command: ["vitest", "run"] },
  {
    name: "Breezy's tests",
    needs: ["brz", "python3-breezy.tests", "python3-testscenarios", "python3-testtools"],
    command: ["tools/conformance/breezy-suite", "--server", "packages/cli/bin/souk.js serve"],
  },
];

const failed = steps.filter(({ name, needs = [], command: [program, ...args] }) => {
  const lacking = needs.filter((needed) => missing.includes(needed));
  console.log(`\n== ${name}${lacking.length > 0 ? `: SKIPPED, needs ${lacking.join(" ")}` : ""}`);
  if (lacking.length > 0) return process.env.CI === "true";
  return spawnSync(program, args, { stdio: "inherit" }).status !== 0;
});
if (failed.length > 0) console.error(`\nFailed: ${failed.map(({ name }) => name).join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
