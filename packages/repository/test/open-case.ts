import { openBranch, transportLocations } from "../src/index.ts";

/** The branch at a path, its repository and its tip's id. */
export async function openCase(path) {
  const branch = await openBranch(path, transportLocations().open);
  return { branch, repository: await branch.repository(), tip: (await branch.tip()).revisionId };
}
