import { quoteBytes } from "@souk/bytes";
import type { ConversionReport } from "@souk/git";
import { plural } from "../history/text-layout.ts";

const quote = (text: string): string => JSON.stringify(text);

/** Everything that is not in git as it was in Bazaar, under headings. */
export function differences(report: ConversionReport, keptEmptyFolders: boolean): string[] {
  const folders = keptEmptyFolders
    ? "kept with a .gitkeep"
    : "left out (--keep-empty-folders keeps them)";
  const sections: [string, string[]][] = [
    [
      "Tags and branches renamed for git",
      Array.from(report.renamedRefs, ([ref, name]) => `${quote(name)} -> ${ref}`),
    ],
    [
      "Dangling tags, left out",
      Array.from(report.danglingTags, ([name, id]) => `${quote(name)} -> ${quoteBytes(id)}`),
    ],
    ["Ghost parents, named in trailers", Array.from(report.ghosts, (id) => quoteBytes(id))],
    [
      "Committers and authors mended (--authors maps them)",
      Array.from(report.mendedPeople, ([old, mended]) => `${quote(old)} -> ${mended}`),
    ],
    [
      "Revisions mended",
      Array.from(report.mendedRevisions, ([id, how]) => `${quoteBytes(id)}: ${how}`),
    ],
    [`Empty folders, ${folders}`, Array.from(report.emptyFolders, quote)],
    [
      "Paths that git cannot hold, left out",
      Array.from(report.omittedPaths, ([path, why]) => `${quote(path)}: ${why}`),
    ],
    ["Branches without revisions, left out", report.emptyBranches.map(quote)],
    ["Branches that no longer hold their earlier tip", report.rewoundRefs],
    ["Refs removed to make room for others", report.removedRefs],
  ];
  return sections.flatMap(([heading, lines]) =>
    lines.length > 0 ? [`${heading}:`, ...lines.sort().map((line) => `  ${line}`)] : [],
  );
}

export function summary({ converted, verified, alreadyConverted, refs }: ConversionReport): string {
  const tags = [...refs.keys()].filter((ref) => ref.startsWith("refs/tags/")).length;
  const heads = refs.size - tags;
  const earlier = alreadyConverted > 0 ? ` (${alreadyConverted} earlier)` : "";
  const names = `${heads} ${heads === 1 ? "branch" : "branches"} and ${plural(tags, "tag")}`;
  return `Converted ${plural(converted, "revision")}${earlier}, with ${names}. Verified ${plural(verified, "tree")}.`;
}
