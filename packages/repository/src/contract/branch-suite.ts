import { describe } from "vitest";
import { type BranchFixture, Playground } from "./branch-fixture.ts";
import { testBranches } from "./branch-tests.ts";
import { testControlDirs } from "./control-dir-tests.ts";
import { testTransfers } from "./transfer-tests.ts";

/** The tests that every `ControlDir` and `Branch` passes, here or on a server. */
export function describeBranches(name: string, create: () => Promise<BranchFixture>): void {
  const start = (): Promise<Playground> => Playground.in(create);
  describe(`${name}: a control directory`, () => testControlDirs(start));
  describe(`${name}: a branch`, () => testBranches(start));
  describe(`${name}: sprout, push and pull`, () => testTransfers(start));
}
