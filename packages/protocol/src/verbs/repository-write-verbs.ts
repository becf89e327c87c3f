import { AT, CHANGES, OK, optionalToken, READS, SETS } from "./common.ts";
import { field } from "./fields.ts";
import { defineVerbs } from "./verb.ts";

const { bytes, list, maybeBytes, trueFalse } = field;
const LOCKED = { ...AT, lockToken: maybeBytes };
const IN_GROUP = { args: { ...LOCKED, tokens: list }, reply: OK, needsVersion3: true } as const;
const RESUMING = { ...AT, resumeTokens: bytes };
const INSERTS = {
  retry: "stream",
  writes: true,
  body: "stream",
  reply: [OK, { status: field.word("missing-basis"), missing: bytes }],
  needsVersion3: true,
} as const;

/** Verbs that change a repository. A write group waits in storage, under its tokens. */
export const REPOSITORY_WRITE_VERBS = defineVerbs({
  "Repository.lock_write": {
    summary: "Locks the repository, or checks the token given. Packs need no lock and give none.",
    ...CHANGES,
    args: { ...AT, lockToken: optionalToken },
    reply: { ...OK, lockToken: maybeBytes },
  },
  "Repository.unlock": { summary: "Releases the lock.", ...CHANGES, args: LOCKED, reply: OK },
  "Repository.break_lock": {
    summary: "Removes the lock, whoever holds it.",
    ...SETS,
    args: AT,
    reply: OK,
  },
  "Repository.set_make_working_trees": {
    summary: "Sets whether new branches get working trees.",
    ...SETS,
    args: { ...AT, makes: trueFalse },
    reply: OK,
  },
  "Repository.insert_stream": {
    summary: "Adds revisions, or holds them and says what they lack. Spaces part the tokens.",
    ...INSERTS,
    args: RESUMING,
  },
  "Repository.insert_stream_locked": {
    summary: "The same, under a lock that the client holds.",
    ...INSERTS,
    args: { ...RESUMING, lockToken: maybeBytes },
  },
  "Repository.insert_stream_1.19": {
    summary: "The same, with or without a lock, and the stream may hold inventory deltas.",
    ...INSERTS,
    args: { ...RESUMING, lockToken: optionalToken },
  },
  "Repository.start_write_group": {
    summary: "Starts a write group and suspends it.",
    ...CHANGES,
    args: LOCKED,
    reply: { ...OK, tokens: list },
    needsVersion3: true,
  },
  "Repository.check_write_group": {
    summary: "Checks that a write group can be resumed.",
    ...READS,
    ...IN_GROUP,
  },
  "Repository.commit_write_group": {
    summary: "Makes a write group visible.",
    ...CHANGES,
    ...IN_GROUP,
  },
  "Repository.abort_write_group": { summary: "Drops a write group.", ...CHANGES, ...IN_GROUP },
  "Repository.add_signature_text": {
    summary: "Adds the body to a write group as a revision's signature, and gives new tokens.",
    ...SETS,
    args: { ...LOCKED, revisionId: bytes, tokens: field.rest(bytes) },
    body: "bytes",
    reply: { ...OK, tokens: field.rest(bytes) },
  },
  "Repository.pack": {
    summary: "Repacks the packs that the body lists, or all of them.",
    ...SETS,
    args: { ...LOCKED, cleanObsolete: trueFalse },
    body: "bytes",
    reply: OK,
  },
  "PackRepository.autopack": {
    summary: "Repacks if there are too many packs.",
    ...SETS,
    args: AT,
    reply: OK,
  },
  "Repository.reconcile": {
    summary: "Corrects wrong parents and drops unused inventories, and says how many.",
    ...SETS,
    args: LOCKED,
    reply: OK,
    replyBody: "bytes",
  },
});
