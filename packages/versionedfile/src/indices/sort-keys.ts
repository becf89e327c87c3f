import { TimeSlice } from "@souk/bytes";

/** Up to this many keys are sorted by comparing them. */
const SMALL_RUN = 24;
/** A byte, or the end of the key, which sorts first. */
const SYMBOLS = 257;

type Run = readonly [start: number, end: number, depth: number];

/**
 * Sorts byte strings in place, in time slices. Keys share long prefixes and are often slices of
 * other strings, which makes comparing them slow. So each run of keys is sorted as numbers made of
 * the first few bytes in which they differ, and the ties become runs of their own.
 */
export async function sortKeys<K extends string>(keys: K[]): Promise<K[]> {
  const slice = new TimeSlice();
  const runs: Run[] = [[0, keys.length, 0]];
  for (let run = runs.pop(); run; run = runs.pop()) {
    if (run[1] - run[0] <= SMALL_RUN) insertionSort(keys, run);
    else {
      splitRun(keys, run, runs);
      if (slice.isOver) await slice.pause();
    }
  }
  return keys;
}

function insertionSort(keys: string[], [start, end]: Run): void {
  for (let next = start + 1; next < end; next++) {
    const key = keys[next] as string;
    let at = next;
    for (; at > start && (keys[at - 1] as string) > key; at--) keys[at] = keys[at - 1] as string;
    keys[at] = key;
  }
}

function splitRun(keys: string[], [start, end, known]: Run, runs: Run[]): void {
  const run = keys.slice(start, end);
  const depth = commonPrefix(run, known);
  const width = Math.floor(Math.log(Number.MAX_SAFE_INTEGER / run.length) / Math.log(SYMBOLS));
  const numbers = new Float64Array(run.length);
  for (let at = 0; at < run.length; at++) {
    const key = run[at] as string;
    let number = 0;
    for (let byte = depth; byte < depth + width; byte++) {
      number = number * SYMBOLS + (byte < key.length ? key.charCodeAt(byte) + 1 : 0);
    }
    numbers[at] = number * run.length + at;
  }
  numbers.sort();
  for (let at = 0; at < run.length; ) {
    const first = at;
    const base = (numbers[at] as number) - ((numbers[at] as number) % run.length);
    for (; at < run.length && (numbers[at] as number) - base < run.length; at++) {
      keys[start + at] = run[(numbers[at] as number) - base] as string;
    }
    const goOn = (keys[start + first] as string).length >= depth + width;
    if (at - first > 1 && goOn) runs.push([start + first, start + at, depth + width]);
  }
}

function commonPrefix(keys: readonly string[], known: number): number {
  const first = keys[0] as string;
  let length = first.length;
  for (let at = keys.length - 1; at > 0 && length > known; at--) {
    const key = keys[at] as string;
    const most = Math.min(length, key.length);
    for (length = known; length < most && key.charCodeAt(length) === first.charCodeAt(length); )
      length++;
  }
  return length;
}
