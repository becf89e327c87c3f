import fc from "fast-check";

/** Few distinct lines, so that repeats, ties and moved lines are common. */
const line = fc.oneof(
  fc.constantFrom("\n", "}\n", "a b\n", "\r\n", "\0\xff\xa0\n", "end v1\n", "1,2,3\n"),
  fc.nat(40).map((n) => `line ${n}\n`),
);
export const lines = fc.array(line, { maxLength: 30, size: "max" });

const edit = fc.tuple(fc.nat(60), fc.nat(3), fc.array(line, { maxLength: 3 }));
const step = fc.record({
  back: fc.uniqueArray(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 }),
  edits: fc.array(edit, { maxLength: 3 }),
  cut: fc.nat(5),
});

/** The versions of one file as `[name, parent names, text]`, parents first, with merges. */
export const histories = fc
  .tuple(lines, fc.array(step, { minLength: 1, maxLength: 25, size: "max" }))
  .map(([first, steps]) => {
    const texts = [first];
    const versions = [["v0", [], first.join("")]];
    for (const { back, edits, cut } of steps) {
      const parents = back.map((by) => texts.length - by).filter((at) => at >= 0);
      const text = [...(texts[parents[0]] ?? [])];
      if (parents.length > 1) text.splice(cut, 8, ...texts[parents[1]].slice(cut, cut + 10));
      for (const [at, count, added] of edits) text.splice(at % (text.length + 1), count, ...added);
      const whole = text.join("");
      versions.push([
        `v${texts.length}`,
        parents.map((at) => `v${at}`),
        cut ? whole : whole.slice(0, -1),
      ]);
      texts.push(text);
    }
    return versions;
  });

export function recordsOf(versions, file = "file") {
  return versions.map(([name, parents, text]) => ({
    key: [file, name],
    parents: parents.map((parent) => [file, parent]),
    text: Buffer.from(text, "latin1"),
  }));
}
