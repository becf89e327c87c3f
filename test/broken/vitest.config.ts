import { defineConfig } from "vitest/config";

// For ../contracts.test.ts, which expects this run to fail.
export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ["implementations.ts"],
    server: { deps: { external: [/\/packages\/[^/]+\/dist\/(?!.*contract)/] } },
    testTimeout: 60_000,
  },
});
