/**
 * Which packs to combine, by Breezy's rule, so that the two never undo each other's work. A
 * repository may have as many packs as the digits of its revision count add up to: for 2,031
 * revisions, two packs of 1,000, three of 10 and one of 1. Beyond that, all the packs that are too
 * small for their place in such a list become one. Packs without revisions are left alone.
 */
export function planAutopack<Pack extends { readonly revisions: number }>(
  packs: readonly Pack[],
): Pack[] {
  const total = packs.reduce((sum, pack) => sum + pack.revisions, 0);
  const places = [...String(total)].flatMap((digit, at, digits) =>
    Array<number>(Number(digit)).fill(10 ** (digits.length - at - 1)),
  );
  const candidates = packs
    .filter((pack) => pack.revisions > 0)
    .sort((a, b) => b.revisions - a.revisions);
  if (candidates.length <= places.length) return [];
  const small: Pack[] = [];
  let gathered = 0;
  for (const pack of candidates) {
    if (pack.revisions >= (places[0] ?? 0)) {
      occupy(places, pack.revisions);
      continue;
    }
    small.push(pack);
    gathered += pack.revisions;
    if (gathered < (places[0] as number)) continue;
    places.shift();
    gathered = 0;
  }
  return small.length > 1 ? small : [];
}

/** Uses up the largest places, and part of the last one. */
function occupy(places: number[], revisions: number): void {
  for (let left = revisions; left > 0 && places.length > 0; ) {
    const place = places.shift() as number;
    if (place > left) places.unshift(place - left);
    left -= place;
  }
}
