import type { ParentLookup } from "./graph.ts";

/**
 * Loads a graph a generation at a time while colours, one bit each, run from nodes to all their
 * ancestors. A colour crosses at once whatever is loaded, so one that starts late catches up.
 */
export class PaintedWalk<K extends string> {
  /** The present nodes that are loaded. */
  readonly graph: Map<K, readonly K[]> = new Map();
  readonly #lookup: ParentLookup<K>;
  readonly #colours = new Map<K, bigint>();
  /** Painted, but not looked up yet. */
  #frontier: K[] = [];

  constructor(lookup: ParentLookup<K>) {
    this.#lookup = lookup;
  }

  coloursOf(key: K): bigint {
    return this.#colours.get(key) ?? 0n;
  }

  paint(keys: Iterable<K>, colours: bigint): void {
    const pending = [...keys];
    for (let key = pending.pop(); key !== undefined; key = pending.pop()) {
      const before = this.#colours.get(key);
      if (before === undefined) this.#frontier.push(key);
      else if ((before & colours) === colours) continue;
      this.#colours.set(key, (before ?? 0n) | colours);
      for (const parent of this.graph.get(key) ?? []) pending.push(parent);
    }
  }

  someOfFrontier(test: (colours: bigint) => boolean): boolean {
    return this.#frontier.some((key) => test(this.coloursOf(key)));
  }

  /** Loads the whole frontier. */
  async advance(): Promise<void> {
    const asked = this.#frontier;
    this.#frontier = [];
    const answer = await this.#lookup(asked);
    for (const key of asked) {
      const parents = answer.get(key);
      if (!parents) continue;
      this.graph.set(key, parents);
      this.paint(parents, this.coloursOf(key));
    }
  }

  /**
   * Walks on until nothing unloaded can lead to a watched node that is still `open`. That is so once
   * the frontier lies among the ancestors of every one of them, as a graph has no cycles.
   */
  async settle(watched: readonly K[], open: (key: K) => boolean, firstBit: number): Promise<void> {
    const marks = watched.map((key, at) => ({ key, colour: 1n << BigInt(firstBit + at) }));
    for (const { key, colour } of marks) this.paint([key], colour);
    for (;;) {
      let needed = 0n;
      for (const { key, colour } of marks) if (open(key)) needed |= colour;
      if (!this.someOfFrontier((colours) => (colours & needed) !== needed)) return;
      await this.advance();
    }
  }
}
