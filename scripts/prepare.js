// Builds the command when npm installs this repository from a git URL.
import { spawnSync } from "node:child_process";
import { basename } from "node:path";

// pnpm runs this after each install, where building is left to `npm run build`.
if (!basename(process.env.npm_execpath ?? "").includes("pnpm")) {
  // With these, `npx` and pnpm would install into the user's global folder too.
  const isGlobalSetting = (name) => /^npm_config_(global|prefix|location)$/i.test(name);
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !isGlobalSetting(name)),
  );
  const { status } = spawnSync("npm run --silent setup", {
    env: { ...env, NODE_ENV: "development", TURBO_TELEMETRY_DISABLED: "1" },
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  process.exitCode = status ?? 1;
}
