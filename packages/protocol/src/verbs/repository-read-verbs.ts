import * as z from "zod/mini";
import { ANSWER, AT, OK, READS } from "./common.ts";
import { field } from "./fields.ts";
import { defineVerbs } from "./verb.ts";

const { bytes, integer, maybeBytes, optional, text, word } = field;
const AT_REVISION = { ...AT, revisionId: bytes };
const ASKS = { ...READS, args: AT, reply: ANSWER } as const;
const GIVES_BYTES = { ...READS, reply: OK, replyBody: "bytes" } as const;
const STREAMS = { ...READS, body: "bytes", reply: OK, replyBody: "stream" } as const;
const FETCHES = { ...STREAMS, args: { ...AT, targetFormat: bytes }, needsVersion3: true } as const;

/** Verbs that read a repository. None of them looks into the repository's fallbacks. */
export const REPOSITORY_READ_VERBS = defineVerbs({
  "Repository.is_shared": { summary: "Whether branches below it use it.", ...ASKS },
  "Repository.make_working_trees": { summary: "Whether new branches get working trees.", ...ASKS },
  "Repository.get_physical_lock_status": { summary: "Whether the repository is locked.", ...ASKS },
  "VersionedFileRepository.get_serializer_format": {
    summary: "The number of the format in which revisions are written.",
    ...READS,
    args: AT,
    reply: { ...OK, serializer: bytes },
  },
  "Repository.has_revision": {
    summary: "Whether a revision is present.",
    ...ASKS,
    args: AT_REVISION,
  },
  "Repository.has_signature_for_revision_id": {
    summary: "Whether a revision is signed.",
    ...ASKS,
    args: AT_REVISION,
  },
  "Repository.get_revision_signature_text": {
    summary: "The signature of a revision.",
    ...GIVES_BYTES,
    args: AT_REVISION,
  },
  "Repository.all_revision_ids": {
    summary: "Every revision id, one on each line.",
    ...GIVES_BYTES,
    args: AT,
  },
  "Repository.get_parent_map": {
    summary:
      "The parents of these revisions and of more ancestors, in bzip2. The body is a search for " +
      "what the client knows. The id `include-missing:` asks to have ghosts listed.",
    ...GIVES_BYTES,
    args: { ...AT, revisionIds: field.rest(bytes) },
    body: "bytes",
  },
  "Repository.get_revision_graph": {
    summary: "The parents of all ancestors of a revision, or of all revisions, without ghosts.",
    ...GIVES_BYTES,
    args: { ...AT, revisionId: maybeBytes },
  },
  "Repository.get_rev_id_for_revno": {
    summary: "The mainline revision with a number, counted back from a known number and id.",
    ...READS,
    args: { ...AT, revno: integer, known: z.tuple([integer, bytes]) },
    reply: [
      { ...OK, revisionId: bytes },
      { status: word("history-incomplete"), revno: integer, revisionId: bytes },
    ],
    needsVersion3: true,
  },
  "Repository.gather_stats": {
    summary: "The number of revisions, and the dates and committers of one ancestry.",
    ...GIVES_BYTES,
    args: { ...AT, revisionId: maybeBytes, committers: field.yesNo },
  },
  "Repository.iter_revisions": {
    summary: "The revisions that the body lists, each in zlib and in a chunk of its own.",
    ...STREAMS,
    args: AT,
    reply: { ...OK, serializer: bytes },
  },
  "VersionedFileRepository.get_inventories": {
    summary: "The inventories that the body lists, each as a delta from the one before.",
    ...STREAMS,
    args: { ...AT, ordering: text },
  },
  "Repository.iter_files_bytes": {
    summary: "The file texts that the body lists, each in zlib after a line that says which.",
    ...STREAMS,
    args: AT,
  },
  "Repository.annotate_file_revision": {
    summary: "Each line of a file with the revision that brought it, bencoded.",
    ...GIVES_BYTES,
    args: {
      ...AT_REVISION,
      treePath: text,
      fileId: optional(maybeBytes),
      defaultRevision: optional(maybeBytes),
    },
  },
  "Repository.get_stream": {
    summary: "The revisions that the body's search finds. Unknown if it would need deltas.",
    ...FETCHES,
  },
  "Repository.get_stream_1.19": {
    summary: "The revisions that the body's search finds, with inventory deltas where needed.",
    ...FETCHES,
  },
  "Repository.get_stream_for_missing_keys": {
    summary: "The records that the body lists, which a stacked repository found that it lacks.",
    ...FETCHES,
  },
  "Repository.revision_archive": {
    summary: "The tree of a revision as a tar or zip archive.",
    ...READS,
    args: {
      ...AT_REVISION,
      format: text,
      name: text,
      root: text,
      subdirectory: optional(text),
      modified: optional(integer),
    },
    reply: OK,
    replyBody: "stream",
  },
  "Repository.tarball": {
    summary: "A copy of the repository as a tar archive of `.bzr`.",
    ...GIVES_BYTES,
    args: { ...AT, compression: text },
  },
  get_bundle: {
    summary: "A bundle of a revision and all its ancestors.",
    ...GIVES_BYTES,
    args: AT_REVISION,
    reply: {},
  },
});
