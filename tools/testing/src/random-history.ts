import type { ByteString } from "../../../packages/bytes/dist/index.js";
import type { NewEntry, Repository } from "../../../packages/repository/dist/index.js";

/** A revision as it should come out: its details, and its whole tree by file id. */
export interface PlannedRevision {
  id: ByteString;
  parentIds: ByteString[];
  committer: string;
  message: string;
  timestamp: number;
  timezone: number;
  properties: Record<string, string>;
  tree: Map<ByteString, NewEntry>;
}

export interface HistoryOptions {
  /** Default: 25. */
  revisions?: number;
  /** Files in the first tree. Above about 500, CHK maps have several pages. Default: 6. */
  files?: number;
  /** Whether some parents are absent. Default: true. */
  ghosts?: boolean;
}

type Tree = PlannedRevision["tree"];

const NAMES = ["a", "b", "a.b", "a-b", "a b", "A", "é", "名", "😀", "ｚ", "q\"<&>'", "back\\slash"];
const PEOPLE = [
  "Ann Example <ann@example.com>",
  "Zoë",
  "bare@example.com",
  "<<odd>> <o@example.com",
];
const MESSAGES = ["", "one line", "subject\n\nbody <&>\n", " é\u2028名 ", "\n\ttab"];
const LINES = ["one\n", "two\n", "three\r\n", "\0\xff\n", "no end"];
const PROPERTIES: Record<string, string>[] = [
  {},
  { "branch-nick": "trunk" },
  {
    authors: "A <a@example.com>\nB <b@example.com>",
    bugs: "https://example.com/1 fixed",
    empty: "",
  },
];

/** The same seed gives the same choices. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  below(limit: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }
}

/**
 * A history with merges, ghosts, renames, swaps, changes of kind and files that come back, parents
 * first. The last revision descends from all the others.
 */
export function randomHistory(seed: number, options: HistoryOptions = {}): PlannedRevision[] {
  const { revisions = 25, files = 6, ghosts = true } = options;
  const dice = new Dice(seed);
  const editor = new TreeEditor(dice, seed);
  const history: PlannedRevision[] = [];
  const tips = new Set<PlannedRevision>();
  while (history.length < revisions || tips.size > 1) {
    const at = history.length;
    const recent = history.slice(-6);
    const merges = [0, 0, 0, 1, 1, 2][dice.below(6)] as number;
    const picked = at === 0 ? [] : Array.from({ length: 1 + merges }, () => dice.pick(recent));
    const parents = [...new Set(at < revisions ? picked : [...tips].slice(0, 3))];
    const tree: Tree = new Map(parents[0]?.tree ?? editor.firstTree(files));
    for (const other of parents.slice(1)) editor.merge(tree, other.tree);
    for (let edits = dice.below(5); edits > 0; edits--) editor.edit(tree, history);
    const parentIds = parents.map(({ id }) => id);
    if (ghosts && dice.below(8) === 0) {
      parentIds.splice(dice.below(parentIds.length + 1), 0, `ghost-${seed}-${at}` as ByteString);
    }
    const revision = {
      id: `rev-${seed}-${at}${dice.pick(["", "", "%x:y", "-\xc3\xa9"])}` as ByteString,
      parentIds,
      committer: dice.pick(PEOPLE),
      message: dice.pick(MESSAGES),
      timestamp: 1_200_000_000 + at * 60.125,
      timezone: dice.pick([0, 3600, -12600, 45900]),
      properties: dice.pick(PROPERTIES),
      tree,
    };
    history.push(revision);
    for (const parent of parents) tips.delete(parent);
    tips.add(revision);
  }
  return history;
}

class TreeEditor {
  readonly #dice: Dice;
  readonly #rootId: ByteString;
  #made = 0;

  constructor(dice: Dice, seed: number) {
    this.#dice = dice;
    this.#rootId = (seed % 2 ? "TREE_ROOT" : "root-id") as ByteString;
  }

  firstTree(files: number): Tree {
    const root = {
      kind: "directory",
      fileId: this.#rootId,
      parentId: undefined,
      name: "",
    } as const;
    const tree: Tree = new Map([[root.fileId, root]]);
    for (let at = 0; at < files; at++) this.#add(tree, at < 6 ? "" : String(at));
    return tree;
  }

  merge(tree: Tree, other: Tree): void {
    for (const entry of other.values()) {
      if (tree.get(entry.fileId) !== entry && this.#dice.below(4) > 0) attempt(tree, [entry]);
    }
  }

  edit(tree: Tree, history: readonly PlannedRevision[]): void {
    const dice = this.#dice;
    const entries = [...tree.values()].filter(({ parentId }) => parentId);
    const [one, other] = entries.length > 0 ? [dice.pick(entries), dice.pick(entries)] : [];
    const roll = dice.below(10);
    if (!one || !other || roll < 2) this.#add(tree, "");
    else if (roll < 5) attempt(tree, [this.#filled(one, roll < 4 ? one.kind : undefined)]);
    else if (roll === 5) attempt(tree, [{ ...one, ...this.#place(tree, "") }]);
    else if (roll === 6)
      attempt(tree, [
        { ...one, ...placeOf(other) },
        { ...other, ...placeOf(one) },
      ]);
    else if (roll === 7) {
      // A folder and its child change places.
      const parent = tree.get(one.parentId as ByteString) as NewEntry;
      attempt(tree, [
        { ...one, ...placeOf(parent) },
        { ...parent, parentId: one.fileId },
      ]);
    } else if (roll === 8) removeBelow(tree, one.fileId);
    else if (history.length > 0) attempt(tree, [dice.pick([...dice.pick(history).tree.values()])]);
  }

  #add(tree: Tree, suffix: string): void {
    const fileId =
      `file-${this.#made++}${this.#dice.pick(["", "", "-X&", "-\xc3\xa9"])}` as ByteString;
    attempt(tree, [this.#filled({ fileId, ...this.#place(tree, suffix) })]);
  }

  #place(tree: Tree, suffix: string): Pick<NewEntry, "parentId" | "name"> {
    const folders = [...tree.values()].filter(({ kind }) => kind === "directory");
    return { parentId: this.#dice.pick(folders).fileId, name: this.#dice.pick(NAMES) + suffix };
  }

  #filled({ fileId, parentId, name }: Omit<NewEntry, "kind">, wanted?: NewEntry["kind"]): NewEntry {
    const dice = this.#dice;
    const kind = wanted ?? dice.pick(["file", "file", "file", "directory", "directory", "symlink"]);
    if (kind === "directory") return { kind, fileId, parentId, name };
    if (kind === "symlink") return { kind, fileId, parentId, name, target: dice.pick(NAMES) };
    const text = Array.from({ length: dice.below(5) }, () => dice.pick(LINES)).join("");
    const content = Buffer.from(text, "latin1");
    return { kind: "file", fileId, parentId, name, content, executable: dice.below(4) === 0 };
  }
}

const placeOf = ({ parentId, name }: NewEntry): Pick<NewEntry, "parentId" | "name"> => ({
  parentId,
  name,
});

/** Sets the entries, unless that would break the tree. */
function attempt(tree: Tree, entries: readonly NewEntry[]): void {
  if (entries.some(({ parentId }) => !parentId)) return;
  const olds = entries.map(({ fileId }) => [fileId, tree.get(fileId)] as const);
  for (const entry of entries) tree.set(entry.fileId, entry);
  const clashes = (entry: NewEntry, other: NewEntry): boolean =>
    other.parentId === entry.fileId
      ? entry.kind !== "directory"
      : other.fileId !== entry.fileId &&
        other.parentId === entry.parentId &&
        other.name === entry.name;
  const fits = (entry: NewEntry): boolean =>
    pathIn(tree, entry.fileId) !== undefined &&
    ![...tree.values()].some((other) => clashes(entry, other));
  if (entries.every(fits)) return;
  for (const [fileId, old] of olds) {
    if (old) tree.set(fileId, old);
    else tree.delete(fileId);
  }
}

function removeBelow(tree: Tree, top: ByteString): void {
  tree.delete(top);
  for (const { fileId, parentId } of [...tree.values()])
    if (parentId === top) removeBelow(tree, fileId);
}

/** Undefined if the entry is not below the root. */
export function pathIn(tree: Tree, fileId: ByteString): string | undefined {
  const names: string[] = [];
  for (
    let entry = tree.get(fileId);
    entry && names.length <= tree.size;
    entry = tree.get(entry.parentId)
  ) {
    if (names.length > 0 && entry.kind !== "directory") return undefined;
    if (!entry.parentId) return names.reverse().join("/");
    names.push(entry.name);
  }
  return undefined;
}

/** Commits the revisions from position `from` on, and gives the last one's id. */
export async function commitHistory(
  repository: Repository,
  history: readonly PlannedRevision[],
  from = 0,
): Promise<ByteString> {
  const { CommitBuilder } = await import("../../../packages/repository/dist/index.js");
  const trees = new Map(history.map(({ id, tree }) => [id, tree]));
  for (const { id, parentIds, tree, ...details } of history.slice(from)) {
    const builder = await CommitBuilder.start(repository, parentIds);
    const basis: Tree = trees.get(parentIds[0] as ByteString) ?? new Map();
    for (const fileId of basis.keys()) if (!tree.has(fileId)) builder.delete(fileId);
    for (const entry of tree.values()) if (basis.get(entry.fileId) !== entry) builder.set(entry);
    await builder.commit({ ...details, revisionId: id });
  }
  return history.at(-1)?.id as ByteString;
}
