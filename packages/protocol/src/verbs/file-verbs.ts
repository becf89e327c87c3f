import { ANSWER, AT, OK, READS, SETS } from "./common.ts";
import { field } from "./fields.ts";
import { defineVerbs } from "./verb.ts";

const { bytes, decimal, maybeDecimal, word } = field;
const READS_FILES = { ...READS, fileAccess: true } as const;
const PUTS = { ...SETS, fileAccess: true, body: "bytes", reply: OK } as const;
const REARRANGES = { retry: "semivfs", writes: true, fileAccess: true, reply: OK } as const;
const WITH_MODE = { ...AT, mode: maybeDecimal };
const NAMES = { status: word("names"), names: field.rest(bytes) };

/** Verbs on plain files, whose paths are URL-escaped, and verbs about the server itself. */
export const FILE_VERBS = defineVerbs({
  hello: {
    summary: "Says that this is a smart server, which speaks at least version 2.",
    ...READS,
    args: {},
    reply: { ...OK, version: decimal },
  },
  "Transport.is_readonly": {
    summary: "Whether the server refuses writes.",
    ...READS,
    args: {},
    reply: ANSWER,
  },
  has: { summary: "Whether a file or folder exists.", ...READS_FILES, args: AT, reply: ANSWER },
  get: { summary: "A whole file.", ...READS_FILES, args: AT, reply: OK, replyBody: "bytes" },
  readv: {
    summary: "Ranges of a file, joined. The body has a line `offset,length` for each.",
    ...READS_FILES,
    args: AT,
    body: "bytes",
    reply: { status: word("readv") },
    replyBody: "bytes",
  },
  stat: {
    summary: "The size of a file, and its kind and permissions as a POSIX mode.",
    ...READS_FILES,
    args: AT,
    reply: { status: word("stat"), size: decimal, mode: field.octal },
  },
  list_dir: { summary: "The names in a folder.", ...READS_FILES, args: AT, reply: NAMES },
  iter_files_recursive: {
    summary: "The paths of all files below a folder.",
    ...READS_FILES,
    args: AT,
    reply: NAMES,
  },
  put: { summary: "Replaces a file in one step.", ...PUTS, args: WITH_MODE },
  put_non_atomic: {
    summary: "Writes a file in place, and makes its folder if asked.",
    ...PUTS,
    args: { ...WITH_MODE, createParent: field.letterFlag, parentMode: maybeDecimal },
  },
  append: {
    summary: "Adds to a file, and gives the length that it had.",
    ...PUTS,
    retry: "mutate",
    args: WITH_MODE,
    reply: { status: word("appended"), oldLength: decimal },
  },
  mkdir: { summary: "Makes a folder.", ...REARRANGES, args: WITH_MODE },
  rename: {
    summary: "Renames, but never onto a folder that holds something.",
    ...REARRANGES,
    args: { ...AT, to: bytes },
  },
  move: { summary: "Renames, replacing a file.", ...REARRANGES, args: { ...AT, to: bytes } },
  delete: { summary: "Deletes a file.", ...REARRANGES, args: AT },
  rmdir: { summary: "Deletes an empty folder.", ...REARRANGES, args: AT },
});
