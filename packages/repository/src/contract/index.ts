export type { BranchContractOptions, BranchFixture } from "./branch-fixture.ts";
export { describeBranchContract } from "./branch-suite.ts";
export {
  describeRepositoryContract,
  type RepositoryContractOptions,
  type RepositoryFixture,
} from "./repository-suite.ts";
