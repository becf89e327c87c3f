import type { Reporter, TestModule } from "vitest/node";

/** Fails a CI run in which any test was skipped. */
export default class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    if (process.env.CI !== "true" || skipped.length === 0) return;
    for (const test of skipped) console.error(`skipped, which CI forbids: ${test.fullName}`);
    process.exitCode = 1;
  }
}
