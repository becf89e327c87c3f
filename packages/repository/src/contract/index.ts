export type { BranchFixture } from "./branch-fixture.ts";
export { describeBranches } from "./branch-suite.ts";
