import { type Graph, graphCycle, type ParentLookup } from "./graph.ts";

/** The present nodes that a walk from `start` reaches without entering `stop`, nearest first. */
export function ancestry<K extends string>(
  graph: Graph<K>,
  start: Iterable<K>,
  stop: Iterable<K> = [],
): Set<K> {
  const stops = new Set(stop);
  const reached = new Set<K>();
  const reach = (key: K): unknown => graph.has(key) && !stops.has(key) && reached.add(key);
  for (const key of start) reach(key);
  for (const key of reached) for (const parent of graph.get(key) ?? []) reach(parent);
  return reached;
}

/** `tip` and its first parents, newest first, down to a root or to just above a ghost. */
export function mainline<K extends string>(graph: Graph<K>, tip: K): K[] {
  const line: K[] = [];
  for (let key: K | undefined = tip; key !== undefined && graph.has(key); ) {
    if (line.push(key) > graph.size) throw graphCycle(key);
    key = graph.get(key)?.[0];
  }
  return line;
}

/** The parents that are named but not present. */
export function ghostsOf<K extends string>(graph: Graph<K>): Set<K> {
  const ghosts = new Set<K>();
  for (const parents of graph.values()) {
    for (const parent of parents) if (!graph.has(parent)) ghosts.add(parent);
  }
  return ghosts;
}

/**
 * Walks from `start` toward the roots, with one lookup for each generation, and gives the present
 * nodes of each. It does not enter `stop`, to which the caller may add between generations.
 */
export async function* searchBreadthFirst<K extends string>(
  lookup: ParentLookup<K>,
  start: Iterable<K>,
  stop: ReadonlySet<K> = new Set(),
): AsyncGenerator<Graph<K>> {
  const seen = new Set(start);
  for (let next = [...seen]; ; ) {
    const asked = next.filter((key) => !stop.has(key));
    if (asked.length === 0) return;
    const answer = await lookup(asked);
    const generation = new Map<K, readonly K[]>();
    for (const key of asked) {
      const parents = answer.get(key);
      if (parents) generation.set(key, parents);
    }
    if (generation.size > 0) yield generation;
    next = [];
    for (const [key, parents] of generation) {
      if (stop.has(key)) continue;
      for (const parent of parents) if (seen.size < seen.add(parent).size) next.push(parent);
    }
  }
}

/** The graph of all that `searchBreadthFirst` reaches. */
export async function loadAncestry<K extends string>(
  lookup: ParentLookup<K>,
  start: Iterable<K>,
  stop: Iterable<K> = [],
): Promise<Map<K, readonly K[]>> {
  const graph = new Map<K, readonly K[]>();
  for await (const generation of searchBreadthFirst(lookup, start, new Set(stop))) {
    for (const [key, parents] of generation) graph.set(key, parents);
  }
  return graph;
}
