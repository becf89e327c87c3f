import { quoteBytes, SoukError } from "@souk/bytes";
import {
  type Branch,
  NULL_REVISION,
  type ParentMap,
  type Repository,
  type RevisionId,
  readTags,
} from "@souk/repository";
import { BRANCH_MARK, refName, withoutNesting, withoutSlashes } from "../mapping/ref-names.ts";
import type { ConversionReport } from "../report.ts";

/** A repository, and all that is wanted from it. */
export interface History {
  readonly repository: Repository;
  /** Without ghosts, and with parents before their children. */
  readonly graph: ParentMap;
}

interface Source {
  readonly name: string;
  readonly repository: Repository;
  readonly tip: RevisionId;
  readonly tags: ReadonlyMap<string, RevisionId>;
}

/** Finds the revisions of the branches and of their tags, and enters the refs in the report. */
export async function planExport(
  branches: ReadonlyMap<string, Branch>,
  report: ConversionReport,
): Promise<History[]> {
  if (branches.size === 0)
    throw new SoukError("InvalidArgument", "there is no branch to convert", {});
  const groups = new Map<string, Source[]>();
  const sources: Source[] = [];
  for (const [name, branch] of branches) {
    const [repository, tip, tags] = [
      await branch.repository(),
      await branch.tip(),
      await readTags(branch),
    ];
    const source = { name, repository, tip: tip.revisionId, tags };
    sources.push(source);
    if (!groups.get(urlsOf(repository))?.push(source)) groups.set(urlsOf(repository), [source]);
  }
  const histories: History[] = [];
  for (const group of groups.values()) histories.push(await historyOf(group));
  nameBranches(sources, report);
  nameTags(sources, (id) => histories.some(({ graph }) => graph.has(id)), report);
  return histories;
}

function urlsOf({ url, fallbacks }: Repository): string {
  return [url, ...fallbacks.map(urlsOf)].join("\n");
}

async function historyOf(group: readonly Source[]): Promise<History> {
  const { repository } = group[0] as Source;
  const heads = [
    ...group.map(({ tip }) => tip),
    ...group.flatMap(({ tags }) => [...tags.values()]),
  ];
  const ancestry = await repository.ancestry(new Set(heads.filter((id) => id !== NULL_REVISION)));
  for (const { name, tip } of group) {
    if (tip === NULL_REVISION || ancestry.has(tip)) continue;
    const message = `the tip of ${name}, ${quoteBytes(tip)}, is not in ${repository.url}`;
    throw new SoukError("NoSuchRevision", message, { revisionId: tip });
  }
  return { repository, graph: parentsFirst(ancestry, heads) };
}

/** Depth first, so that most commits follow their first parent, whose tree git still has at hand. */
function parentsFirst(ancestry: ParentMap, heads: readonly RevisionId[]): ParentMap {
  const ordered = new Map<RevisionId, readonly RevisionId[]>();
  const entered = new Set<RevisionId>();
  const stack = heads.filter((id) => ancestry.has(id)).reverse();
  for (let id = stack.at(-1); id !== undefined; id = stack.at(-1)) {
    const parents = [...new Set(ancestry.get(id))].filter((parent) => ancestry.has(parent));
    const waiting = parents.filter((parent) => !ordered.has(parent));
    if (waiting.length === 0) ordered.set(stack.pop() as RevisionId, parents);
    else if (entered.has(id)) {
      throw new SoukError("Malformed", `the revision ${quoteBytes(id)} is its own ancestor`, {
        format: "revision graph",
        key: [id],
      });
    }
    entered.add(id);
    for (const parent of waiting.reverse()) stack.push(parent);
  }
  return ordered;
}

function nameBranches(sources: readonly Source[], report: ConversionReport): void {
  const names = new Set(sources.map(({ name }) => refName(name)));
  for (const { name, tip } of sources) {
    const ref = `refs/heads/${withoutNesting(refName(name), names)}`;
    report.head ||= ref;
    if (tip === NULL_REVISION) report.emptyBranches.push(name);
    else report.refs.set(ref, tip);
    if (ref !== `refs/heads/${name}`) report.renamedRefs.set(ref, name);
  }
}

/** Where branches disagree about a tag, the first keeps the name and the others add their own. */
function nameTags(
  sources: readonly Source[],
  isPresent: (id: RevisionId) => boolean,
  report: ConversionReport,
): void {
  const tags = new Map<string, { name: string; id: RevisionId }>();
  for (const source of sources) {
    for (const [name, id] of source.tags) {
      const first = tags.get(refName(name));
      if (!isPresent(id)) report.danglingTags.set(name, id);
      else if (!first) tags.set(refName(name), { name, id });
      else if (first.id !== id)
        tags.set(refName(name) + BRANCH_MARK + withoutSlashes(refName(source.name)), { name, id });
    }
  }
  for (const [legal, { name, id }] of tags) {
    const ref = `refs/tags/${withoutNesting(legal, tags)}`;
    report.refs.set(ref, id);
    if (ref !== `refs/tags/${name}`) report.renamedRefs.set(ref, name);
  }
}
