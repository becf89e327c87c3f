import * as z from "zod/mini";
import { ANSWER, AT, CHANGES, OK, READS } from "./common.ts";
import { field } from "./fields.ts";
import { defineVerbs } from "./verb.ts";

const { bytes, maybeBytes, maybeText, maybeTrueFalse, maybeYesNo, word, yesNo } = field;
const optionalName = field.optional(field.text);
const FEATURES = { richRoot: yesNo, treeReferences: yesNo };
const ALL_FEATURES = { ...FEATURES, stackable: yesNo };
const FOUND = { ...OK, repositoryPath: bytes };
const OPENS_BRANCH = {
  ...READS,
  args: AT,
  reply: { kind: word("branch", "ref"), formatOrUrl: bytes },
  needsVersion3: true,
} as const;

/** Verbs on a control directory. A format goes by its signature, which ends with a newline. */
export const CONTROL_VERBS = defineVerbs({
  "BzrDir.open": {
    summary: "Whether there is a control directory.",
    ...READS,
    args: AT,
    reply: ANSWER,
  },
  "BzrDir.open_2.1": {
    summary: "Whether there is a control directory, and if so whether it has a working tree.",
    ...READS,
    args: AT,
    reply: { ...ANSWER, hasWorkingTree: field.optional(yesNo) },
  },
  "BzrDir.has_workingtree": {
    summary: "Whether there is a working tree.",
    ...READS,
    args: { ...AT, name: optionalName },
    reply: ANSWER,
  },
  "BzrDir.open_branch": {
    summary: "Whether there is a branch, and its URL if it is a reference.",
    ...READS,
    args: AT,
    reply: { ...OK, reference: maybeText },
  },
  "BzrDir.open_branchV2": {
    summary: "The format of the branch, or the URL that it refers to.",
    ...OPENS_BRANCH,
  },
  "BzrDir.open_branchV3": {
    summary: "Like V2, and `nobranch` can say that the location is a repository.",
    ...OPENS_BRANCH,
  },
  "BzrDir.get_branches": {
    summary: "Every branch by name, each with its format or the URL that it refers to.",
    ...READS,
    args: AT,
    reply: { status: word("success") },
    replyBody: "bytes",
  },
  "BzrDir.find_repository": {
    summary: "The way up to the repository that serves this place.",
    ...READS,
    args: AT,
    reply: { ...FOUND, ...FEATURES },
  },
  "BzrDir.find_repositoryV2": {
    summary: "Also says whether the repository can be stacked.",
    ...READS,
    args: AT,
    reply: { ...FOUND, ...ALL_FEATURES },
  },
  "BzrDir.find_repositoryV3": {
    summary: "Also gives the repository's format.",
    ...READS,
    args: AT,
    reply: { ...FOUND, ...ALL_FEATURES, repositoryFormat: bytes },
    needsVersion3: true,
  },
  "BzrDir.get_config_file": {
    summary: "The bytes of `control.conf`.",
    ...READS,
    args: AT,
    reply: {},
    replyBody: "bytes",
  },
  "BzrDir.cloning_metadir": {
    summary: "The formats that a copy should have.",
    ...READS,
    args: { ...AT, requireStacking: field.trueFalse },
    reply: {
      controlFormat: bytes,
      repositoryFormat: bytes,
      branch: z.tuple([word("branch", "ref"), bytes]),
    },
    needsVersion3: true,
  },
  "BzrDir.checkout_metadir": {
    summary: "The formats that a checkout should have.",
    ...READS,
    args: AT,
    reply: { controlFormat: bytes, repositoryFormat: bytes, branchFormat: bytes },
    needsVersion3: true,
  },
  "BzrDirFormat.initialize": {
    summary: "Makes an empty control directory in a folder that exists.",
    ...CHANGES,
    args: AT,
    reply: OK,
  },
  "BzrDirFormat.initialize_ex_1.16": {
    summary: "Makes a folder and its control directory, and finds or makes and locks a repository.",
    ...CHANGES,
    args: {
      controlFormat: bytes,
      ...AT,
      useExistingFolder: maybeTrueFalse,
      createPrefix: maybeTrueFalse,
      forceNewRepository: maybeTrueFalse,
      stackOn: maybeText,
      stackOnBase: maybeText,
      repositoryFormat: maybeBytes,
      makeWorkingTrees: maybeTrueFalse,
      shared: maybeTrueFalse,
    },
    reply: {
      repositoryPath: maybeBytes,
      richRoot: maybeYesNo,
      treeReferences: maybeYesNo,
      stackable: maybeYesNo,
      repositoryFormat: maybeBytes,
      repositoryControlFormat: maybeBytes,
      controlFormat: bytes,
      requireStacking: maybeTrueFalse,
      stackOn: maybeText,
      stackOnBase: maybeText,
      repositoryToken: maybeBytes,
    },
    needsVersion3: true,
  },
  "BzrDir.create_repository": {
    summary: "Makes a repository.",
    ...CHANGES,
    args: { ...AT, format: bytes, shared: field.trueFalse },
    reply: { ...OK, ...ALL_FEATURES, repositoryFormat: bytes },
    needsVersion3: true,
  },
  "BzrDir.create_branch": {
    summary: "Makes a branch, and says which repository serves it.",
    ...CHANGES,
    args: { ...AT, format: bytes },
    reply: {
      ...OK,
      branchFormat: bytes,
      repositoryPath: bytes,
      ...ALL_FEATURES,
      repositoryFormat: bytes,
    },
    needsVersion3: true,
  },
  "BzrDir.destroy_branch": {
    summary: "Removes a branch, and leaves its revisions.",
    ...CHANGES,
    args: { ...AT, name: optionalName },
    reply: OK,
  },
  "BzrDir.destroy_repository": {
    summary: "Removes a repository with all that it holds.",
    ...CHANGES,
    args: { ...AT, name: optionalName },
    reply: OK,
  },
});
