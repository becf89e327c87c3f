import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["packages/*/test/**/*.test.ts", "{examples,test}/**/*.test.ts"],
    setupFiles: ["tools/testing/src/seed.ts"],
    reporters: ["default", "./tools/testing/src/skip-reporter.ts"],
    // Built packages load as users load them. Their contract suites need this run's vitest.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\/(?!.*contract)/] } },
    // Many tests wait for brz or another server, so every core gets a worker.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
