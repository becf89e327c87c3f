import type { Graph } from "./graph.ts";
import { topologicalSort } from "./sorts.ts";

/**
 * A whole graph, prepared for many questions. Each costs as much as its keys are apart, because a
 * walk stops at the generation of the oldest.
 */
export class KnownGraph<K extends string> {
  readonly #nodes = new Map<K, { readonly parents: readonly K[]; readonly generation: number }>();

  constructor(graph: Graph<K> = new Map()) {
    for (const key of topologicalSort(graph)) this.add(key, graph.get(key) ?? []);
  }

  /** Adds a node, which must come after those of its parents that are not ghosts. */
  add(key: K, parents: readonly K[]): void {
    let generation = 1;
    for (const parent of parents) generation = Math.max(generation, this.#generation(parent) + 1);
    this.#nodes.set(key, { parents, generation });
  }

  /** Those keys that are not ancestors of another, each once, in the order given. */
  heads(keys: Iterable<K>): K[] {
    const candidates = new Set(keys);
    if (candidates.size < 2) return [...candidates];
    let oldest = Number.POSITIVE_INFINITY;
    for (const key of candidates) oldest = Math.min(oldest, this.#generation(key));
    const reached = new Set(candidates);
    for (const key of reached) {
      const node = this.#nodes.get(key);
      if (!node || node.generation <= oldest) continue;
      for (const parent of node.parents) {
        if (candidates.delete(parent) && candidates.size === 1) return [...candidates];
        reached.add(parent);
      }
    }
    return [...candidates];
  }

  #generation(key: K): number {
    return this.#nodes.get(key)?.generation ?? 0;
  }
}

/** Those keys that are not ancestors of another. To ask often, keep a `KnownGraph`. */
export function heads<K extends string>(graph: Graph<K>, keys: Iterable<K>): K[] {
  return new KnownGraph(graph).heads(keys);
}
