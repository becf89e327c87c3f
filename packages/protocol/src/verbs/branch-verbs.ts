import * as z from "zod/mini";
import { ANSWER, AT, CHANGES, OK, optionalToken, READS, SETS } from "./common.ts";
import { field } from "./fields.ts";
import { defineVerbs } from "./verb.ts";

const { bytes, decimal, integer, list, maybeBytes, maybeText, text } = field;
const TOKENS = { branchToken: maybeBytes, repositoryToken: maybeBytes };
const LOCKED = { ...AT, ...TOKENS };
const GIVES_BYTES = { ...READS, args: AT, reply: OK, replyBody: "bytes" } as const;

/** Verbs on a branch. Those that write take the tokens that `Branch.lock_write` gave. */
export const BRANCH_VERBS = defineVerbs({
  "Branch.last_revision_info": {
    summary: "The number and id of the tip.",
    ...READS,
    args: AT,
    reply: { ...OK, revno: decimal, revisionId: bytes },
  },
  "Branch.revision_history": {
    summary: "The mainline, oldest first, with a zero byte between ids.",
    ...GIVES_BYTES,
  },
  "Branch.revision_id_to_revno": {
    summary: "The dotted number of a revision.",
    ...READS,
    args: { ...AT, revisionId: bytes },
    reply: { ...OK, revno: field.rest(decimal) },
  },
  "Branch.heads_to_fetch": {
    summary: "The revisions that a copy must have, and those that it should have if they exist.",
    ...READS,
    args: AT,
    reply: { required: list, ifPresent: list },
    needsVersion3: true,
  },
  "Branch.get_stacked_on_url": {
    summary: "Where the branch is stacked.",
    ...READS,
    args: AT,
    reply: { ...OK, url: text },
  },
  "Branch.get_parent": {
    summary: "The parent location, as it is stored.",
    ...READS,
    args: AT,
    reply: { location: maybeText },
  },
  "Branch.get_tags_bytes": {
    summary: "The tags, as a bencoded dictionary.",
    ...READS,
    args: AT,
    reply: { tags: bytes },
    needsVersion3: true,
  },
  "Branch.get_config_file": { summary: "The bytes of `branch.conf`.", ...GIVES_BYTES },
  "Branch.get_all_reference_info": {
    summary: "Where nested trees come from: a bencoded list of file id, location and path.",
    ...GIVES_BYTES,
  },
  "Branch.get_physical_lock_status": {
    summary: "Whether the branch is locked.",
    ...READS,
    args: AT,
    reply: ANSWER,
  },
  "Branch.lock_write": {
    summary: "Locks the branch and its repository, or checks the tokens given.",
    ...CHANGES,
    args: { ...AT, branchToken: optionalToken, repositoryToken: optionalToken },
    reply: { ...OK, ...TOKENS },
  },
  "Branch.unlock": { summary: "Releases both locks.", ...CHANGES, args: LOCKED, reply: OK },
  "Branch.break_lock": {
    summary: "Removes both locks, whoever holds them.",
    ...SETS,
    args: AT,
    reply: OK,
  },
  "Branch.set_last_revision": {
    summary: "Sets the tip, and works out its number.",
    ...SETS,
    args: { ...LOCKED, revisionId: bytes },
    reply: OK,
  },
  "Branch.set_last_revision_info": {
    summary: "Sets the tip and its number.",
    ...SETS,
    args: { ...LOCKED, revno: z.union([decimal, integer]), revisionId: bytes },
    reply: OK,
  },
  "Branch.set_last_revision_ex": {
    summary: "Moves the tip forward, or sideways or back where allowed (1), and gives the tip.",
    ...SETS,
    args: { ...LOCKED, revisionId: bytes, allowDiverged: integer, allowBackwards: integer },
    reply: { ...OK, revno: integer, revisionId: bytes },
    needsVersion3: true,
  },
  "Branch.set_parent_location": {
    summary: "Sets the parent location.",
    ...SETS,
    args: { ...LOCKED, location: text },
    reply: {},
  },
  "Branch.set_tags_bytes": {
    summary: "Replaces the tags.",
    ...SETS,
    args: LOCKED,
    body: "bytes",
    reply: {},
  },
  "Branch.put_config_file": {
    summary: "Replaces `branch.conf`.",
    ...SETS,
    args: LOCKED,
    body: "bytes",
    reply: OK,
  },
  "Branch.set_config_option": {
    summary: "Sets one option.",
    ...SETS,
    args: { ...LOCKED, value: text, name: text, section: maybeText },
    reply: {},
  },
  "Branch.set_config_option_dict": {
    summary: "Sets one option to a bencoded dictionary.",
    ...SETS,
    args: { ...LOCKED, value: bytes, name: text, section: maybeText },
    reply: {},
  },
});
