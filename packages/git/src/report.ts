import type { RevisionId } from "@souk/repository";

/** What a conversion did, and all that git could not take as it was. History counts if it is new. */
export interface ConversionReport {
  /** Revisions that became commits in this run. */
  converted: number;
  /** Those of them whose tree id in git was compared with Bazaar's tree. */
  verified: number;
  /** Revisions that an earlier run had converted. */
  alreadyConverted: number;
  /** The ref that `HEAD` names. */
  head: string;
  /** Full ref names, and the revision that each stands at. */
  readonly refs: Map<string, RevisionId>;
  /** Refs whose names differ from Bazaar's, and the name there. */
  readonly renamedRefs: Map<string, string>;
  /** Branches that now stand at a commit that does not descend from their last one. */
  readonly rewoundRefs: string[];
  /** Refs of an earlier run that were removed, since git cannot have both `a` and `a/b`. */
  readonly removedRefs: string[];
  /** Branches without revisions, which git cannot express. */
  readonly emptyBranches: string[];
  /** Tags of absent revisions. */
  readonly danglingTags: Map<string, RevisionId>;
  /** Parents that are absent. Their children's commits name them in a trailer. */
  readonly ghosts: Set<RevisionId>;
  /** Committers and authors that git would refuse, and what was written instead. */
  readonly mendedPeople: Map<string, string>;
  /** Revisions whose date or message git would refuse. */
  readonly mendedRevisions: Map<RevisionId, string>;
  /** Folders that held nothing in some revision. */
  readonly emptyFolders: Set<string>;
  /** Paths that git cannot hold, and why. */
  readonly omittedPaths: Map<string, string>;
}

export function emptyReport(): ConversionReport {
  return {
    converted: 0,
    verified: 0,
    alreadyConverted: 0,
    head: "",
    refs: new Map(),
    renamedRefs: new Map(),
    rewoundRefs: [],
    removedRefs: [],
    emptyBranches: [],
    danglingTags: new Map(),
    ghosts: new Set(),
    mendedPeople: new Map(),
    mendedRevisions: new Map(),
    emptyFolders: new Set(),
    omittedPaths: new Map(),
  };
}
