export type { BranchFixture } from "./branch-fixture.ts";
export { describeBranches } from "./branch-suite.ts";
export { describeRepository, type RepositoryFixture } from "./repository-suite.ts";
