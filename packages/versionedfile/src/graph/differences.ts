import type { ParentLookup } from "./graph.ts";
import { PaintedWalk } from "./painted-walk.ts";

const LEFT = 1n;
const RIGHT = 2n;
const BOTH = LEFT | RIGHT;

/** The present ancestors of each side, itself included, that the other side lacks. */
export async function findDifference<K extends string>(
  lookup: ParentLookup<K>,
  left: Iterable<K>,
  right: Iterable<K>,
): Promise<{ left: Map<K, readonly K[]>; right: Map<K, readonly K[]> }> {
  const walk = await separate(lookup, left, right, (side) => side !== BOTH);
  return { left: onlyOn(walk, LEFT), right: onlyOn(walk, RIGHT) };
}

/** The present ancestors of `wanted`, those included, that are not in the ancestry of `known`. */
export async function findUniqueAncestors<K extends string>(
  lookup: ParentLookup<K>,
  wanted: Iterable<K>,
  known: Iterable<K>,
): Promise<Map<K, readonly K[]>> {
  return onlyOn(await separate(lookup, wanted, known, (side) => side === LEFT), LEFT);
}

/** Those keys that are not ancestors of another, each once, in the order given. */
export async function findHeads<K extends string>(
  lookup: ParentLookup<K>,
  keys: Iterable<K>,
): Promise<K[]> {
  const candidates = [...new Set(keys)];
  if (candidates.length < 2) return candidates;
  const walk = new PaintedWalk(lookup);
  const isHead = (key: K): boolean => {
    const colours = walk.coloursOf(key);
    return (colours & (colours - 1n)) === 0n;
  };
  await walk.settle(candidates, isHead, 0);
  return candidates.filter(isHead);
}

/** Whether `ancestor` is `descendant`, or lies in its ancestry. */
export async function isAncestor<K extends string>(
  lookup: ParentLookup<K>,
  ancestor: K,
  descendant: K,
): Promise<boolean> {
  const found = await findHeads(lookup, [ancestor, descendant]);
  return found.length === 1 && found[0] === descendant;
}

async function separate<K extends string>(
  lookup: ParentLookup<K>,
  left: Iterable<K>,
  right: Iterable<K>,
  matters: (side: bigint) => boolean,
): Promise<PaintedWalk<K>> {
  const walk = new PaintedWalk(lookup);
  walk.paint(left, LEFT);
  walk.paint(right, RIGHT);
  while (walk.someOfFrontier((colours) => matters(colours & BOTH))) await walk.advance();

  // The other side may yet reach these by a longer way. If so it reaches the oldest of them too,
  // and then the next oldest are in doubt.
  const side = (key: K): bigint => walk.coloursOf(key) & BOTH;
  const open = (key: K): boolean => matters(side(key));
  for (let bit = 2; ; ) {
    const oldest: K[] = [];
    for (const [key, parents] of walk.graph) {
      if (!open(key)) continue;
      if (!parents.some((at) => side(at) === side(key) && walk.graph.has(at))) oldest.push(key);
    }
    await walk.settle(oldest, open, bit);
    if (oldest.every(open)) return walk;
    bit += oldest.length;
  }
}

function onlyOn<K extends string>(walk: PaintedWalk<K>, side: bigint): Map<K, readonly K[]> {
  return new Map([...walk.graph].filter(([key]) => (walk.coloursOf(key) & BOTH) === side));
}
