import { type Graph, graphCycle } from "./graph.ts";

/** The nodes, parents first, without ghosts. A cycle fails with `GraphCycle`. */
export function topologicalSort<K extends string>(graph: Graph<K>): K[] {
  const sorted: K[] = [];
  const finished = new Map<K, boolean>();
  const path: { key: K; parents: readonly K[]; next: number }[] = [];
  for (const [start, startParents] of graph) {
    if (finished.has(start)) continue;
    finished.set(start, false);
    path.push({ key: start, parents: startParents, next: 0 });
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const key = top.parents[top.next++];
      if (key === undefined) {
        finished.set(top.key, true);
        sorted.push(top.key);
        path.pop();
        continue;
      }
      const state = finished.get(key);
      if (state === false) throw graphCycle(key);
      const parents = state ? undefined : graph.get(key);
      if (!parents) continue;
      finished.set(key, false);
      path.push({ key, parents, next: 0 });
    }
  }
  return sorted;
}

/**
 * Joined keys in the order that compresses best: grouped by their first part where they have
 * several, and children first. The result does not depend on the order of the map.
 */
export function groupcompressOrder<K extends string>(graph: Graph<K>): K[] {
  const groups = new Map<string, Map<K, readonly K[]>>();
  for (const key of [...graph.keys()].sort()) {
    const prefix = key.slice(0, Math.max(key.indexOf("\0"), 0));
    const group = groups.get(prefix) ?? new Map<K, readonly K[]>();
    groups.set(prefix, group.set(key, graph.get(key) ?? []));
  }
  return [...groups.values()].flatMap((group) => topologicalSort(tipsFirst(group)).reverse());
}

/** A walk that starts at the tips keeps each line of development together. */
function tipsFirst<K extends string>(graph: Graph<K>): Graph<K> {
  if (graph.size < 3) return graph;
  const reordered = new Map(graph);
  for (const parents of graph.values()) for (const parent of parents) reordered.delete(parent);
  for (const [key, parents] of graph) reordered.set(key, parents);
  return reordered;
}
