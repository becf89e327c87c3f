/** A run of lines that two texts share. */
export interface Match {
  /** Where the run starts in the older text. */
  readonly from: number;
  /** Where it starts in the newer. */
  readonly to: number;
  readonly count: number;
}

/** Breezy gives up on gaps nested deeper than this, and annotations depend on it. */
const MAX_NESTING = 10;
const LARGEST_MARK = 2 ** 30;

/** Patience diff over lines that were numbered from 0, equal lines alike. */
export class PatienceMatcher {
  /**
   * By line number: `#repeated`, or that plus one plus the line's place in the range at hand. Lower
   * marks are left from earlier ranges, so that the tables need no clearing.
   */
  #inOld = new Int32Array(0);
  #inNew = new Int32Array(0);
  #repeated = 1;
  /** Two numbers for each line of the newer text: its place in the older, and the next anchor. */
  #anchors = new Int32Array(0);
  #pileTops = new Int32Array(0);
  #old: Int32Array = this.#inOld;
  #new: Int32Array = this.#inNew;
  #matches: { from: number; to: number; count: number }[] = [];

  /** The shared runs, in order. Every line number is below `distinct`. */
  match(older: Int32Array, newer: Int32Array, distinct: number): Match[] {
    if (this.#inOld.length < distinct) {
      this.#inOld = new Int32Array(distinct * 2);
      this.#inNew = new Int32Array(distinct * 2);
    }
    if (this.#pileTops.length < newer.length) {
      this.#anchors = new Int32Array(newer.length * 4);
      this.#pileTops = new Int32Array(newer.length * 2);
    }
    this.#old = older;
    this.#new = newer;
    this.#matches = [];
    this.#matchGap(0, older.length, 0, newer.length, 0);
    return this.#matches;
  }

  #matchGap(from: number, fromEnd: number, to: number, toEnd: number, nesting: number): void {
    if (nesting > MAX_NESTING || from === fromEnd || to === toEnd) return;
    const older = this.#old;
    const newer = this.#new;
    const anchors = this.#anchors;
    const first = this.#findAnchors(from, fromEnd, to, toEnd);
    if (first === toEnd) {
      this.#matchEdges(from, fromEnd, to, toEnd, nesting);
      return;
    }
    // Everything from here up to `from` and `to` matches.
    let runStart = from;
    for (let newAt = first; newAt < toEnd; ) {
      const oldAt = anchors[2 * newAt] as number;
      const next = anchors[2 * newAt + 1] as number;
      // A short gap that is the same on both sides, such as a blank line, matches whole.
      let isPlain = oldAt - from === newAt - to && oldAt - from <= MAX_NESTING - nesting;
      for (let at = oldAt - from - 1; isPlain && at >= 0; at--)
        isPlain = older[from + at] === newer[to + at];
      if (!isPlain) {
        this.#add(runStart, to - (from - runStart), from - runStart);
        this.#matchGap(from, oldAt, to, newAt, nesting + 1);
        runStart = oldAt;
      }
      from = oldAt + 1;
      to = newAt + 1;
      newAt = next;
    }
    this.#add(runStart, to - (from - runStart), from - runStart);
    this.#matchGap(from, fromEnd, to, toEnd, nesting + 1);
  }

  /** With no unique line to hold on to, equal lines at the start will do, or else at the end. */
  #matchEdges(from: number, fromEnd: number, to: number, toEnd: number, nesting: number): void {
    const room = Math.min(fromEnd - from, toEnd - to);
    let count = 0;
    while (count < room && this.#old[from + count] === this.#new[to + count]) count++;
    if (count > 0) {
      this.#add(from, to, count);
      this.#matchGap(from + count, fromEnd, to + count, toEnd, nesting + 1);
      return;
    }
    while (count < room && this.#old[fromEnd - count - 1] === this.#new[toEnd - count - 1]) count++;
    if (count === 0) return;
    this.#matchGap(from, fromEnd - count, to, toEnd - count, nesting + 1);
    this.#add(fromEnd - count, toEnd - count, count);
  }

  /**
   * Links up in `#anchors` the longest ordered series of lines that are unique to both ranges, and
   * gives the position of the first in the newer text. The series ends at `toEnd`.
   */
  #findAnchors(from: number, fromEnd: number, to: number, toEnd: number): number {
    const inOld = this.#inOld;
    const inNew = this.#inNew;
    const newer = this.#new;
    const anchors = this.#anchors;
    const pileTops = this.#pileTops;
    const repeated = this.#reserveMarks(Math.max(fromEnd - from, toEnd - to));
    markLines(inOld, this.#old, from, fromEnd, repeated);
    markLines(inNew, newer, to, toEnd, repeated);
    let piles = 0;
    for (let at = to; at < toEnd; at++) {
      const line = newer[at] as number;
      const mark = inOld[line] as number;
      if (mark <= repeated || inNew[line] === repeated) continue;
      const position = from + (mark - repeated - 1);
      let pile = piles;
      if (pile > 0 && (anchors[2 * (pileTops[pile - 1] as number)] as number) > position) {
        for (let low = 0; low < pile; ) {
          const middle = (low + pile) >> 1;
          if ((anchors[2 * (pileTops[middle] as number)] as number) < position) low = middle + 1;
          else pile = middle;
        }
      } else piles++;
      anchors[2 * at] = position;
      anchors[2 * at + 1] = pile > 0 ? (pileTops[pile - 1] as number) : -1;
      pileTops[pile] = at;
    }
    // The links point back so far, and are turned round.
    let first = toEnd;
    for (let at = piles > 0 ? (pileTops[piles - 1] as number) : -1; at >= 0; ) {
      const before = anchors[2 * at + 1] as number;
      anchors[2 * at + 1] = first;
      first = at;
      at = before;
    }
    return first;
  }

  /** Gives the mark for a repeated line, with `count` unused ones above it. */
  #reserveMarks(count: number): number {
    if (this.#repeated + count > LARGEST_MARK) {
      this.#inOld.fill(0);
      this.#inNew.fill(0);
      this.#repeated = 1;
    }
    const repeated = this.#repeated;
    this.#repeated += count + 1;
    return repeated;
  }

  #add(from: number, to: number, count: number): void {
    if (count === 0) return;
    const last = this.#matches[this.#matches.length - 1];
    if (last && last.from + last.count === from && last.to + last.count === to) last.count += count;
    else this.#matches.push({ from, to, count });
  }
}

function markLines(
  table: Int32Array,
  lines: Int32Array,
  start: number,
  end: number,
  repeated: number,
): void {
  for (let at = start, mark = repeated + 1; at < end; at++, mark++) {
    const line = lines[at] as number;
    table[line] = (table[line] as number) < repeated ? mark : repeated;
  }
}

/** The runs of lines that two texts share, the same as Breezy's patience diff finds. */
export function matchLines(older: readonly string[], newer: readonly string[]): Match[] {
  const numbers = new Map<string, number>();
  const numbered = (lines: readonly string[]): Int32Array => {
    const result = new Int32Array(lines.length);
    for (let at = 0; at < lines.length; at++) {
      const line = lines[at] as string;
      const known = numbers.get(line);
      result[at] = known ?? numbers.size;
      if (known === undefined) numbers.set(line, numbers.size);
    }
    return result;
  };
  return new PatienceMatcher().match(numbered(older), numbered(newer), numbers.size);
}
