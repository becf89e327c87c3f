import { bytesOf, decodeText, encodeText } from "@souk/bytes";
import { type AnnotatedLine, authorsOf, type RevisionId } from "@souk/repository";
import type { Command } from "commander";
import { type BranchView, REVISION_HELP } from "../history/branch-view.ts";
import { formatDay, splitPerson } from "../history/people-and-dates.ts";
import { firstCharacters, padEnd, widthOf, withoutLineEnds } from "../history/text-layout.ts";
import { DIRECTORY_HELP, openTreeLocation } from "../history/tree-location.ts";
import { defineAction, type Session } from "../session/session.ts";

interface Options {
  readonly revision?: string;
  readonly directory?: string;
  readonly all?: boolean;
  readonly long?: boolean;
  readonly showIds?: boolean;
  readonly json?: boolean;
}

interface Origin {
  readonly revno: string;
  readonly author: string;
  readonly date: string;
}

const WIDEST_REVNO = 12;
const WIDEST_AUTHOR = 7;

export function define(command: Command): void {
  command
    .argument("<file>", "a path or URL inside a branch")
    .option("-r, --revision <revision>", REVISION_HELP)
    .option("-d, --directory <branch>", DIRECTORY_HELP)
    .option("--all", "name the origin on every line, not only where it changes")
    .option("--long", "print whole addresses, and dates")
    .option("--show-ids", "print revision ids")
    .option("--json", "print JSON");
  const description = "Show the revision and the author of each line of a file.";
  defineAction(
    command,
    { description, examples: ["souk annotate --long bzr://example.com/trunk/README"] },
    annotate,
  );
}

async function annotate(session: Session, file: string, options: Options): Promise<void> {
  const { view, path } = await openTreeLocation(session, file, options.directory);
  const lines = await (await view.repository()).annotate(
    await view.revision(options.revision),
    path,
  );
  if (options.json) return session.out.json(asJson(lines, await originsOf(view, lines)));
  const labels = options.showIds
    ? idLabels(lines)
    : originLabels(await originsOf(view, lines), options.long);
  const rows = lines.map(({ origin, line }, at) => {
    const label = labels.get(origin) as string;
    const shown =
      options.all || origin !== lines[at - 1]?.origin ? label : " ".repeat(widthOf(label));
    return `${encodeText(shown)} | ${options.showIds ? line : `${withoutLineEnds(line)}\n`}`;
  });
  const bytes = bytesOf(rows.join(""));
  await (session.out.isTerminal ? session.out.text(decodeText(bytes)) : session.out.bytes(bytes));
}

async function originsOf(
  view: BranchView,
  lines: readonly AnnotatedLine[],
): Promise<Map<RevisionId, Origin>> {
  const ids = new Set(lines.map(({ origin }) => origin));
  const revisions = await (await view.repository()).revisions(ids);
  const origins = new Map<RevisionId, Origin>();
  for (const id of ids) {
    const revision = revisions.get(id);
    const author = (revision && authorsOf(revision)[0]) ?? "?";
    origins.set(id, {
      revno: (await view.revnoOf(id)) ?? "?",
      author,
      date: revision ? formatDay(revision) : "?",
    });
  }
  return origins;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
}

function idLabels(lines: readonly AnnotatedLine[]): Map<RevisionId, string> {
  const ids = [...new Set(lines.map(({ origin }) => origin))];
  const width = widest(ids);
  return new Map(ids.map((id) => [id, decodeText(id).padStart(width)]));
}

function originLabels(
  origins: ReadonlyMap<RevisionId, Origin>,
  long = false,
): Map<RevisionId, string> {
  const address = ({ author }: Origin): string => splitPerson(author).address || author;
  const all = [...origins.values()];
  const revnoWidth = Math.max(
    Math.min(widest(all.map(({ revno }) => revno)), long ? Infinity : WIDEST_REVNO),
    3,
  );
  const authorWidth = long ? widest(all.map(address)) : WIDEST_AUTHOR;
  const label = (origin: Origin): string => {
    const revno =
      origin.revno.length > revnoWidth ? `${origin.revno.slice(0, revnoWidth - 1)}>` : origin.revno;
    const date = long ? ` ${origin.date.replaceAll("-", "").padStart(8)}` : "";
    return `${revno.padEnd(revnoWidth)} ${padEnd(firstCharacters(address(origin), authorWidth), authorWidth)}${date}`;
  };
  return new Map(Array.from(origins, ([id, origin]) => [id, label(origin)]));
}

function asJson(
  lines: readonly AnnotatedLine[],
  origins: ReadonlyMap<RevisionId, Origin>,
): object[] {
  return lines.map(({ origin, line }) => ({
    revisionId: decodeText(origin),
    ...origins.get(origin),
    line: decodeText(line),
  }));
}
