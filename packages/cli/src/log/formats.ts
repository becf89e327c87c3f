import { decodeText } from "@souk/bytes";
import { authorsOf, type Revision } from "@souk/repository";
import {
  formatDay,
  formatMoment,
  splitPerson,
  type Timezone,
} from "../history/people-and-dates.ts";
import { firstCharacters, widthOf, withoutLineEnds } from "../history/text-layout.ts";
import { changeLines } from "./changes.ts";
import type { LogEntry } from "./entries.ts";

export const SEPARATOR: string = "-".repeat(60);

export interface LogStyle {
  readonly showIds?: boolean | undefined;
  readonly timezone?: Timezone | undefined;
  /** How often `-v` was given. */
  readonly verbosity?: number | undefined;
  /** The columns that a line may fill. */
  readonly width?: number | undefined;
}

/** Lays out the entries of one log, in their order. */
export type LogFormat = (style: LogStyle) => (entry: LogEntry) => string;

export const longFormat: LogFormat = (style) => (entry) => {
  const { revision, revno, tags } = entry;
  const authors = authorsOf(revision);
  const nick = revision.properties.get("branch-nick");
  const lines = [
    SEPARATOR,
    revno !== undefined && `revno: ${revno}${mergeMark(revision)}`,
    tags.length > 0 && `tags: ${tags.join(", ")}`,
    (style.showIds || revno === undefined) && `revision-id: ${decodeText(revision.id)}`,
    style.showIds && revision.parentIds.map((id) => `parent: ${decodeText(id)}`),
    propertyLines(revision),
    authors.join("\n") !== revision.committer && `author: ${authors.join(", ")}`,
    `committer: ${revision.committer}`,
    nick !== undefined && `branch nick: ${nick}`,
    `timestamp: ${formatMoment(revision, style.timezone)}`,
    "message:",
    messageLines(revision).map((line) => `  ${line}`),
    changeLines(entry.changes ?? [], false, style.showIds ?? false),
  ];
  return indented(lines, "    ".repeat(entry.depth));
};

export const shortFormat: LogFormat = (style) => {
  // The first number at each depth sets the column for the rest.
  const widths: number[] = [];
  return (entry) => {
    const { revision, revno = "", depth } = entry;
    const width = widths[depth] ?? (revno.includes(".") ? 11 : 5);
    widths[depth] = width;
    const indent = "    ".repeat(depth);
    const date = formatDay(revision, style.timezone);
    const heading = `${revno.padStart(width)} ${shortAuthor(revision)}\t${date}${tagMark(entry)}${mergeMark(revision)}`;
    const lines = [
      propertyLines(revision),
      (style.showIds || revno === "") && `revision-id:${decodeText(revision.id)}`,
      messageLines(revision),
      changeLines(entry.changes ?? [], style.verbosity === 1, style.showIds ?? false),
    ];
    return `${indent}${heading}\n${indented(lines, indent + " ".repeat(width + 1))}\n`;
  };
};

export const lineFormat: LogFormat =
  ({ width = Infinity, timezone }) =>
  (entry) => {
    const { revision, revno } = entry;
    const author = shortened(shortAuthor(revision), Math.floor((width + 3) / 4));
    const marks = `${mergeMark(revision)}${tagMark(entry)}`;
    const summary = revision.message.trimStart().split("\n", 1)[0];
    const line = `${revno ? `${revno}: ` : ""}${author} ${formatDay(revision, timezone)}${marks} ${summary}`;
    return `${shortened("  ".repeat(entry.depth) + line, width)}\n`;
  };

export function entryAsJson({ revision, revno, depth, tags, changes }: LogEntry): object {
  return {
    revno: revno ?? null,
    revisionId: decodeText(revision.id),
    parentIds: revision.parentIds.map((id) => decodeText(id)),
    depth,
    tags,
    committer: revision.committer,
    authors: authorsOf(revision),
    timestamp: revision.timestamp,
    timezone: revision.timezone ?? null,
    message: revision.message,
    properties: Object.fromEntries(revision.properties),
    changes: changes?.map((change) => ({ ...change, fileId: decodeText(change.fileId) })),
  };
}

function indented(
  lines: readonly (string | readonly string[] | false | undefined)[],
  indent: string,
): string {
  let text = "";
  for (const line of lines) {
    if (typeof line === "string") text += `${indent}${line}\n`;
    else if (line) text += indented(line, indent);
  }
  return text;
}

function mergeMark({ parentIds }: Revision): string {
  return parentIds.length > 1 ? " [merge]" : "";
}

function tagMark({ tags }: LogEntry): string {
  return tags.length > 0 ? ` {${tags.join(", ")}}` : "";
}

function messageLines({ message }: Revision): string[] {
  return message === "" ? ["(no message)"] : withoutLineEnds(message).split("\n");
}

function shortAuthor(revision: Revision): string {
  const { name, address } = splitPerson(authorsOf(revision)[0] ?? "");
  return name || address;
}

function shortened(text: string, width: number): string {
  return widthOf(text) <= width ? text : `${firstCharacters(text, width - 3)}...`;
}

/** Where a revision was imported from, and the bugs that it names. */
function propertyLines({ id, properties }: Revision): string[] {
  const commit = /^git-(?:v1|experimental):([0-9a-f]{40})$/.exec(id)?.[1];
  const bugs =
    properties
      .get("bugs")
      ?.split("\n")
      .map((line) => line.trim().split(/\s+/)) ?? [];
  const bugLine = (label: string, wanted: string): string[] => {
    const urls = bugs.filter(([, status]) => status === wanted).map(([url]) => url);
    return urls.length === 0 ? [] : [`${label}${urls.length === 1 ? "" : "s"}: ${urls.join(" ")}`];
  };
  return [
    ...(commit ? [`git commit: ${commit}`] : []),
    ...bugLine("fixes bug", "fixed"),
    ...bugLine("related bug", "related"),
  ];
}
