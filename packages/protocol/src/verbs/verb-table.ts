import { BRANCH_VERBS } from "./branch-verbs.ts";
import { CONTROL_VERBS } from "./control-verbs.ts";
import { FILE_VERBS } from "./file-verbs.ts";
import { REPOSITORY_READ_VERBS } from "./repository-read-verbs.ts";
import { REPOSITORY_WRITE_VERBS } from "./repository-write-verbs.ts";

/** The type of `VERBS`. */
export type Verbs = typeof FILE_VERBS &
  typeof CONTROL_VERBS &
  typeof BRANCH_VERBS &
  typeof REPOSITORY_READ_VERBS &
  typeof REPOSITORY_WRITE_VERBS;

/** The name of one of Breezy's verbs. */
export type VerbName = keyof Verbs;

/** Every verb of Breezy 3.3. Look up a name from the wire with `Object.hasOwn`. */
export const VERBS: Verbs = {
  ...FILE_VERBS,
  ...CONTROL_VERBS,
  ...BRANCH_VERBS,
  ...REPOSITORY_READ_VERBS,
  ...REPOSITORY_WRITE_VERBS,
};

/** The release of Breezy whose verbs, replies and errors these are. */
export const BREEZY_RELEASE = "3.3.2";
