import { authorsOf, type Revision } from "@souk/repository";
import { type Command, InvalidArgumentError, Option } from "commander";
import { REVISION_HELP } from "../history/branch-view.ts";
import type { Timezone } from "../history/people-and-dates.ts";
import { DIRECTORY_HELP, openTreeLocation, siblingPath } from "../history/tree-location.ts";
import { type LogEntry, logEntries } from "../log/entries.ts";
import { entryAsJson, lineFormat, longFormat, SEPARATOR, shortFormat } from "../log/formats.ts";
import type { Output } from "../session/output.ts";
import { defineAction, type Session } from "../session/session.ts";

const FORMATS = { long: longFormat, short: shortFormat, line: lineFormat };

interface Options {
  readonly directory?: string;
  readonly revision?: string;
  readonly change?: string;
  readonly levels?: number;
  readonly limit?: number;
  readonly forward?: boolean;
  readonly omitMerges?: boolean;
  readonly match?: readonly RegExp[];
  readonly verbose?: number;
  readonly showIds?: boolean;
  readonly timezone?: Timezone;
  readonly logFormat?: keyof typeof FORMATS;
  readonly json?: boolean;
}

export function define(command: Command): void {
  const format = (flags: string, help: string, logFormat: string): Option =>
    new Option(flags, help).implies({ logFormat });
  command
    .argument("[locations...]", "a branch, or files and folders in one, by path or URL")
    .option("-d, --directory <branch>", DIRECTORY_HELP)
    .option("-r, --revision <range>", `one revision or FIRST..LAST, each ${REVISION_HELP}`)
    .addOption(new Option("-c, --change <revision>", "only this revision").conflicts("revision"))
    .option(
      "-n, --levels <count>",
      "how many depths of merges to show: 0 for all (default: 1)",
      count,
    )
    .addOption(new Option("--include-merged", "the same as -n0").implies({ levels: 0 }))
    .option("-l, --limit <count>", "stop after this many revisions", count)
    .option("--forward", "oldest first")
    .option("--omit-merges", "leave out revisions with several parents")
    .option(
      "-m, --match <pattern>",
      "only where the message, people or bugs match (may be repeated)",
      addPattern,
    )
    .option(
      "-v, --verbose",
      "list the files that each revision changes",
      (_, times: number = 0) => times + 1,
    )
    .option("--show-ids", "print revision and file ids")
    .addOption(
      new Option("--timezone <zone>", "for dates (default: original)").choices([
        "original",
        "utc",
        "local",
      ]),
    )
    .addOption(new Option("--log-format <format>", "(default: long)").choices(Object.keys(FORMATS)))
    .addOption(format("--long", "a block for each revision", "long"))
    .addOption(format("-S, --short", "a heading and the message", "short"))
    .addOption(format("--line", "one line for each revision", "line"))
    .option("--json", "print JSON");
  const examples = [
    "souk log -l 10 bzr://example.com/trunk",
    "souk log -v -n0 -r tag:1.0.. trunk/src",
  ];
  defineAction(
    command,
    { description: "Show the history of a branch, or of some of its files.", examples },
    log,
  );
}

function count(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

function addPattern(text: string, all: readonly RegExp[] = []): RegExp[] {
  try {
    return [...all, new RegExp(text, "i")];
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

async function log(
  session: Session,
  [first = ".", ...others]: string[],
  options: Options,
): Promise<void> {
  const { view, path } = await openTreeLocation(session, first, options.directory);
  const paths = [
    path,
    ...others.map((other) => siblingPath(session, view, other, options.directory)),
  ];
  const spec = options.change === undefined ? options.revision : options.change;
  if (options.change !== undefined) await view.revision(options.change);
  const entries = logEntries(view, {
    range: await view.range(spec),
    paths: paths.includes("") ? [] : paths,
    levels: options.levels ?? 1,
    limit: options.limit,
    forward: options.forward,
    withChanges: Boolean(options.verbose) && (options.json || options.logFormat !== "line"),
    accept:
      options.omitMerges || options.match ? (revision) => isWanted(revision, options) : undefined,
  });
  await (options.json ? printJson(session.out, entries) : printText(session.out, entries, options));
}

function isWanted(revision: Revision, { omitMerges, match }: Options): boolean {
  if (omitMerges && revision.parentIds.length > 1) return false;
  const texts = [
    revision.message,
    revision.committer,
    ...authorsOf(revision),
    revision.properties.get("bugs") ?? "",
  ];
  return match?.some((pattern) => texts.some((text) => pattern.test(text))) ?? true;
}

async function printText(
  out: Output,
  batches: AsyncIterable<LogEntry[]>,
  options: Options,
): Promise<void> {
  const { logFormat = "long", showIds, timezone, verbose: verbosity } = options;
  const columns = Number(process.env.BRZ_COLUMNS ?? (out.isTerminal ? process.stdout.columns : 0));
  const format = FORMATS[logFormat]({
    showIds,
    timezone,
    verbosity,
    width: columns > 0 ? columns - 1 : undefined,
  });
  let sawMerge = false;
  for await (const entries of batches) {
    sawMerge ||= entries.some(({ revision }) => revision.parentIds.length > 1);
    await out.text(entries.map(format).join(""));
  }
  if (!sawMerge || options.levels !== undefined || logFormat === "line") return;
  await out.lines([
    ...(logFormat === "long" ? [SEPARATOR] : []),
    "Use --include-merged or -n0 to see merged revisions.",
  ]);
}

/** One array, written as it comes, with a revision on each line. */
async function printJson(out: Output, batches: AsyncIterable<LogEntry[]>): Promise<void> {
  let printed = 0;
  await out.text("[");
  try {
    for await (const entries of batches) {
      await out.text(
        entries
          .map((entry) => `${printed++ > 0 ? "," : ""}\n${JSON.stringify(entryAsJson(entry))}`)
          .join(""),
      );
    }
  } finally {
    await out.text("\n]\n");
  }
}
