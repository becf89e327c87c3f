// Conversations that are held with both servers. Each works in folders of its own.
import { META, TWO_A } from "../support/in-process.ts";
import type { Answer, Body } from "../support/wire.ts";

export interface Talk {
  /** The two replies must mean the same. */
  ask(verb: string, args?: unknown[], body?: Body, version?: 1 | 2): Promise<Answer>;
  /** Both must fail. Breezy names some exception of Python's, and Souk names the cause. */
  refuse(verb: string, args?: unknown[], body?: Body): Promise<void>;
  /** Not compared. */
  peek(verb: string, args?: unknown[], body?: Body): Promise<Answer>;
}

const PACK = "Bazaar pack repository format 1 (needs bzr 0.92)\n";
const KNIT = "Bazaar-NG Knit Repository Format 1";
const RICH_PACK = "Bazaar RepositoryFormatKnitPack6RichRoot (bzr 1.9)\n";
const BRANCH_7 = "Bazaar Branch Format 7 (needs bzr 1.6)\n";
const SIDE = "Arch-1:x@example.com%p--dev--1--patch-2";
const GHOST = "ghost@example.com-1";
const PLACES = [
  "2a",
  "pack-0.92",
  "knit",
  "stacked/top",
  "shared",
  "shared/deep/one",
  "reference",
  "no-revisions",
  "left-locked",
  "stacked",
  "nowhere",
];

async function mainline({ peek }: Talk, path: string): Promise<string[]> {
  return String((await peek("Branch.revision_history", [path])).body).split("\0");
}

function initialize(
  { ask }: Talk,
  path: string,
  format = TWO_A,
  more: Record<number, string> = {},
) {
  const args = [META, path, "False", "False", "False", "", "", format, "", "False"];
  return ask("BzrDirFormat.initialize_ex_1.16", Object.assign(args, more));
}

async function files({ ask, refuse }: Talk) {
  for (const version of [1, 2, undefined] as const) {
    await ask("hello", [], undefined, version);
    await ask("get", ["2a/.bzr/branch-format"], undefined, version);
    await ask("get", ["nowhere"], undefined, version);
    await ask("readv", ["2a/.bzr/branch-format"], "7,2\n0,6", version);
  }
  await ask("Transport.is_readonly");
  await ask("no.such_verb", ["x"], "a body");
  await ask("mkdir", ["files", ""]);
  await ask("mkdir", ["files", ""]);
  await ask("mkdir", ["files/no/parent", ""]);
  await ask("mkdir", ["files/private", "448"]);
  await ask("put", ["files/caf%C3%A9%20%25", "384"], "one");
  await ask("put", ["files/no/parent", ""], "one");
  await ask("put_non_atomic", ["files/sub/file", "", "F", ""], "two");
  await ask("put_non_atomic", ["files/sub/file", "", "T", "493"], "two");
  await ask("append", ["files/sub/file", ""], "three");
  await ask("append", ["files/new", ""], "");
  for (const path of [
    "files/sub/file",
    "files/caf%C3%A9%20%25",
    "files/private",
    "/files/../files/new",
    "files/gone",
  ]) {
    for (const verb of ["has", "stat", "list_dir"]) await ask(verb, [path]);
  }
  await ask("get", ["files/sub/file"]);
  await refuse("get", ["files/sub"]);
  await refuse("get", ["../outside"]);
  await ask("readv", ["files/sub/file"], "2,100");
  await refuse("readv", ["files/sub/file"], "two,3");
  await ask("list_dir", ["files"]);
  for (const path of ["files", "files/private"]) await ask("iter_files_recursive", [path]);
  await ask("rename", ["files/private", "files/sub"]);
  await ask("rename", ["files/gone", "files/x"]);
  await ask("rename", ["files/new", "files/renamed"]);
  await ask("move", ["files/renamed", "files/sub/file"]);
  await ask("get", ["files/sub/file"]);
  await ask("rmdir", ["files/sub"]);
  await ask("delete", ["files/sub/file"]);
  await ask("delete", ["files/sub/file"]);
  await ask("rmdir", ["files/sub"]);
  await ask("list_dir", ["files/"]);
}

async function controlReads({ ask }: Talk) {
  const verbs =
    "open open_2.1 has_workingtree open_branch open_branchV2 open_branchV3 get_branches find_repository find_repositoryV2 find_repositoryV3 get_config_file checkout_metadir";
  for (const path of PLACES) {
    for (const verb of verbs.split(" ")) await ask(`BzrDir.${verb}`, [`${path}/`]);
    for (const stacking of ["True", "False"]) await ask("BzrDir.cloning_metadir", [path, stacking]);
  }
}

async function controlWrites(talk: Talk) {
  const { ask, refuse } = talk;
  await ask("BzrDirFormat.initialize", ["made"]);
  await ask("mkdir", ["made", ""]);
  await ask("BzrDirFormat.initialize", ["made"]);
  await ask("BzrDirFormat.initialize", ["made"]);
  await ask("BzrDir.create_branch", ["made", BRANCH_7]);
  await refuse("BzrDir.create_repository", ["made", "A format of the future\n", "False"]);
  await ask("BzrDir.create_repository", ["made", PACK, "True"]);
  await initialize(talk, "made/in/depth");
  await initialize(talk, "made/in/depth", TWO_A, { 3: "True" });
  await ask("BzrDir.create_branch", ["made/in/depth", BRANCH_7]);
  await initialize(talk, "made/in");
  await initialize(talk, "made/in/depth", TWO_A, { 2: "True" });
  await initialize(talk, "made/own", TWO_A, { 4: "True", 8: "False", 9: "True" });
  for (const verb of ["is_shared", "make_working_trees"])
    await ask(`Repository.${verb}`, ["made/own"]);
  await initialize(talk, "made/bare", "");
  await initialize(talk, "made-knit", KNIT);
  await initialize(talk, "made-stacked", TWO_A, { 5: "../2a", 6: "." });
  await initialize(talk, "made-stacked-far", PACK, { 5: "bzr://127.0.0.1:1/far", 6: "." });
  await initialize(talk, "policy/by-default");
  for (const path of ["made/in/depth", "made/in/depth", "made/in"])
    await ask("BzrDir.destroy_branch", [path]);
  for (const path of ["made/own", "made/own", "made/in"])
    await ask("BzrDir.destroy_repository", [path]);
}

async function branchReads(talk: Talk) {
  const verbs =
    "last_revision_info heads_to_fetch get_stacked_on_url get_parent get_config_file get_physical_lock_status";
  for (const path of PLACES)
    for (const verb of verbs.split(" ")) await talk.ask(`Branch.${verb}`, [path]);
  for (const path of ["2a", "pack-0.92", "no-revisions"]) {
    for (const verb of ["revision_history", "get_tags_bytes", "get_all_reference_info"])
      await talk.ask(`Branch.${verb}`, [path]);
    for (const id of [...(await mainline(talk, "2a")), SIDE, GHOST, "null:"])
      await talk.ask("Branch.revision_id_to_revno", [path, id]);
  }
}

function branchWrites(path: string) {
  return async (talk: Talk) => {
    const { ask, refuse } = talk;
    const ids = await mainline(talk, path);
    const locked = [path, ...(await ask("Branch.lock_write", [path, "", ""])).args.slice(1)];
    const change = async (verb: string, ...args: unknown[]) => {
      await ask(`Branch.${verb}`, [...locked, ...args]);
      await ask("Branch.last_revision_info", [path]);
    };
    await ask("Branch.lock_write", [path]);
    await ask("Branch.lock_write", locked);
    await ask("Branch.lock_write", [path, "wrong", locked[2]]);
    await ask("Branch.unlock", [path, "wrong", locked[2]]);
    await refuse("Branch.set_last_revision", [path, "", "", ids[0]]);
    for (const id of [ids[1], "absent", "null:", ids[2]]) await change("set_last_revision", id);
    await change("set_last_revision_info", "2", ids[1]);
    for (const flags of [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]) {
      for (const id of [ids[0], SIDE, ids[3], "absent"]) {
        await talk.peek("Branch.set_last_revision", [...locked, ids[1]]);
        await change("set_last_revision_ex", id, ...flags);
      }
    }
    for (const location of ["../caf%C3%A9", ""]) {
      await change("set_parent_location", location);
      await ask("Branch.get_parent", [path]);
    }
    await ask("Branch.set_tags_bytes", locked, "d3:tag2:ide");
    await ask("Branch.get_tags_bytes", [path]);
    await ask("Branch.put_config_file", locked, "branch.fetch_tags = True\n");
    await ask("Branch.heads_to_fetch", [path]);
    await change("set_config_option", "caf\xc3\xa9, with # signs", "name", "");
    await change("set_config_option", "value", "name", "section");
    await change("set_config_option_dict", "d1:a1:b1:c1:de", "table", "");
    await ask("Branch.get_config_file", [path]);
    await change("set_config_option", "True", "append_revisions_only", "");
    await change("set_last_revision", ids[0]);
    await ask("Branch.unlock", locked);
    await ask("Branch.unlock", locked);
    await ask("Branch.lock_write", [path]);
    for (const verb of [
      "get_physical_lock_status",
      "break_lock",
      "get_physical_lock_status",
      "break_lock",
    ])
      await ask(`Branch.${verb}`, [path]);
  };
}

function repositoryReads(path: string, format: string) {
  return async (talk: Talk) => {
    const { ask, refuse } = talk;
    const ids = await mainline(talk, path);
    const [first, tip] = [ids[0], ids.at(-1)];
    for (const verb of [
      "is_shared",
      "make_working_trees",
      "get_physical_lock_status",
      "all_revision_ids",
    ]) {
      for (const place of [path, "shared", "shared/deep/one", "nowhere"])
        await ask(`Repository.${verb}`, [place]);
    }
    await ask("VersionedFileRepository.get_serializer_format", [path]);
    for (const id of [tip, first, GHOST]) {
      for (const verb of [
        "has_revision",
        "has_signature_for_revision_id",
        "get_revision_signature_text",
        "get_revision_graph",
      ])
        await ask(`Repository.${verb}`, [path, id]);
    }
    // Breezy cannot count committers past a ghost, as at the tip.
    for (const id of [ids[5], GHOST])
      for (const committers of ["yes", "no"])
        await ask("Repository.gather_stats", [path, id, committers]);
    await ask("Repository.has_revision", [path, "null:"]);
    await ask("Repository.get_revision_graph", [path, ""]);
    await ask("Repository.gather_stats", [path, "", "yes"]);
    for (const recipe of [
      "\n\n0",
      `${tip}\n${ids[5]} ${GHOST}\n2`,
      `${ids[1]}\n\n3`,
      `${ids[1]}\nnull:\n2`,
      `${tip}\n\n1`,
    ]) {
      await ask("Repository.get_parent_map", [path, tip, "absent", "null:"], recipe);
      await ask("Repository.get_parent_map", [path, "include-missing:", tip, "absent"], recipe);
    }
    for (const [revno, known] of [
      [1, 8],
      [8, 8],
      [0, 8],
      [9, 8],
      [1, 100],
    ])
      await ask("Repository.get_rev_id_for_revno", [path, revno, [known, tip]]);
    await ask("Repository.get_rev_id_for_revno", [path, 1, [3, "absent"]]);
    await ask("Repository.iter_revisions", [path], [...ids, GHOST].join("\n"));
    await ask(
      "VersionedFileRepository.get_inventories",
      [path, "unordered"],
      ids.toReversed().join("\n"),
    );
    await ask("VersionedFileRepository.get_inventories", [path, "topological"], "absent");
    const { body } = await talk.peek(
      "VersionedFileRepository.get_inventories",
      [path, "unordered"],
      tip,
    );
    const keys = [...body.toString("latin1").matchAll(/^None\0.*?\0(.*?)\0.*?\0(.*?)\0file/gm)].map(
      ([, file, id]) => `${file}\0${id}`,
    );
    await ask("Repository.iter_files_bytes", [path], [...keys, "no-file\0no-revision"].join("\n"));
    for (const file of ["c/deep.txt", "line ends.txt", "empty", "nowhere"])
      await ask("Repository.annotate_file_revision", [path, tip, file, "", ""]);
    await ask("Repository.annotate_file_revision", [path, "absent", "empty"]);
    for (const search of [
      "everything",
      `ancestry-of\n${ids[2]}`,
      `search\n${tip}\n${ids[4]}\n3`,
      "search\n\n\n0",
      "nonsense",
    ]) {
      await ask("Repository.get_stream_1.19", [path, format], search);
    }
    await ask("Repository.get_stream", [path, format], "everything");
    if (format === TWO_A) await ask("Repository.get_stream", [path, RICH_PACK], "everything");
    await refuse("Repository.get_stream_1.19", [path, "A format of the future\n"], "everything");
    await ask("Repository.get_stream_for_missing_keys", [path, format], `inventories\t${ids[1]}`);
    await ask("Repository.get_stream_for_missing_keys", [path, "future"], `inventories\t${tip}`);
  };
}

async function repositoryWrites(talk: Talk) {
  const { ask, peek, refuse } = talk;
  const ids = await mainline(talk, "2a");
  const stream = async (search: string) =>
    (await peek("Repository.get_stream_1.19", ["2a", TWO_A], search)).chunks;
  await initialize(talk, "target");
  await ask("Repository.insert_stream", ["target", ""], await stream(`ancestry-of\n${ids[0]}`));
  await ask(
    "Repository.insert_stream_locked",
    ["target", "", ""],
    await stream(`search\n${ids[1]}\n${ids[0]}\n1`),
  );
  const held = await ask(
    "Repository.insert_stream_1.19",
    ["target", ""],
    await stream(`search\n${ids[4]}\n${ids[3]}\n1`),
  );
  await ask("Repository.all_revision_ids", ["target"]);
  const basis = await peek(
    "Repository.get_stream_for_missing_keys",
    ["2a", TWO_A],
    `inventories\t${ids[3]}`,
  );
  await ask(
    "Repository.insert_stream_1.19",
    ["target", held.args[1].match(/[0-9a-f]{32}/)[0]],
    basis.chunks,
  );
  await refuse("Repository.insert_stream_1.19", ["target", ""], [Buffer.from("not a container\n")]);
  await ask("Repository.all_revision_ids", ["target"]);

  await ask("Repository.lock_write", ["target", ""]);
  for (const ending of ["abort_write_group", "commit_write_group"]) {
    const [, started] = (await ask("Repository.start_write_group", ["target", ""])).args;
    const [, ...tokens] = (
      await ask("Repository.add_signature_text", ["target", "", ids[0], ...started], ending)
    ).args;
    await ask("Repository.check_write_group", ["target", "", tokens]);
    await ask("Repository.check_write_group", ["target", "", ["nonsense"]]);
    await ask(`Repository.${ending}`, ["target", "", tokens]);
    await ask("Repository.get_revision_signature_text", ["target", ids[0]]);
  }
  await ask("PackRepository.autopack", ["target"]);
  for (const clean of ["True", 0]) await ask("Repository.pack", ["target", "", clean], "");
  for (const makes of ["False", "True"]) {
    await ask("Repository.set_make_working_trees", ["target", makes]);
    await ask("Repository.make_working_trees", ["target"]);
  }
  await ask("Repository.reconcile", ["writes-2a", ""]);

  const [, token] = (await ask("Repository.lock_write", ["writes-dirstate-tags"])).args;
  for (const given of ["", token])
    await ask("Repository.lock_write", ["writes-dirstate-tags", given]);
  await ask("Repository.start_write_group", ["writes-dirstate-tags", token]);
  await ask("Repository.reconcile", ["writes-dirstate-tags", token]);
  await ask("PackRepository.autopack", ["writes-dirstate-tags"]);
  for (const given of ["wrong", token])
    await ask("Repository.unlock", ["writes-dirstate-tags", given]);
  await ask("Repository.lock_write", ["writes-dirstate-tags"]);
  for (const verb of ["get_physical_lock_status", "break_lock", "get_physical_lock_status"])
    await ask(`Repository.${verb}`, ["writes-dirstate-tags"]);
}

async function exports(talk: Talk) {
  const { ask, refuse } = talk;
  const ids = await mainline(talk, "2a");
  for (const [format, subdirectory] of [
    ["tar", ""],
    ["tgz", "c"],
    ["zip", ""],
  ]) {
    await ask("Repository.revision_archive", [
      "2a",
      ids[5],
      format,
      "name",
      "root",
      subdirectory,
      1_200_000_000,
    ]);
  }
  await refuse("Repository.revision_archive", ["2a", "absent", "tar", "name", "root"]);
  await ask("get_bundle", ["2a/c", ids[3]]);
}

/** What a server that only reads says to writers. */
export async function readOnlyScenario(talk: Talk) {
  const { ask } = talk;
  await ask("Transport.is_readonly");
  await ask("put", ["file", ""], "text");
  await ask("mkdir", ["folder", ""]);
  await ask("delete", ["2a/empty"]);
  await initialize(talk, "new");
  await ask("Branch.lock_write", ["2a", "", ""]);
  await ask("Repository.lock_write", ["2a", ""]);
  await ask("Branch.break_lock", ["2a"]);
}

export const SCENARIOS: Record<string, (talk: Talk) => Promise<void>> = {
  files,
  "control directories, read": controlReads,
  "control directories, made and destroyed": controlWrites,
  "branches, read": branchReads,
  "a 2a branch, changed": branchWrites("writes-2a"),
  "a knit branch, changed": branchWrites("writes-dirstate-tags"),
  "a 2a repository, read": repositoryReads("2a", TWO_A),
  "a knit-pack repository, read": repositoryReads("pack-0.92", PACK),
  "a knit repository, read": repositoryReads("knit", KNIT),
  "repositories, changed": repositoryWrites,
  "archives and bundles": exports,
};
