import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

let root: string | undefined;

// vitest loads this module anew for each test file, so each file cleans up after itself.
afterAll(() => {
  if (root) rmSync(root, { recursive: true, force: true });
});

/** A new, empty folder that is removed when the test file ends. */
export function scratch(): string {
  root ??= realpathSync(mkdtempSync(join(tmpdir(), "souk-test-")));
  return mkdtempSync(join(root, "t"));
}
