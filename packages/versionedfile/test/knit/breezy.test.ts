import { askBreezy, lacks, scratch } from "@souk/testing";
import { localTransport } from "@souk/transport";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addTexts, annotate, MemoryStore } from "../../src/index.ts";
import { histories, recordsOf } from "../diff/versions.ts";
import { contentsOf, expectedContents, fromWire, inFiles, kindOf, wireOf } from "./stores.ts";

const SCRIPT = `
from breezy.bzr.knit import make_file_factory
from breezy.bzr.versionedfile import HashEscapedPrefixMapper, NetworkRecordStream
from breezy.osutils import split_lines
from breezy.transport import get_transport
raw = lambda text: text.encode("latin1")
key = lambda parts: tuple(map(raw, parts))
knit = lambda where: make_file_factory(given["annotated"], HashEscapedPrefixMapper())(get_transport(where))
records = [(key(k), tuple(map(key, parents)), raw(text)) for k, parents, text in given["records"]]
keys = [k for k, _, _ in records]
def check(store):
    assert store.keys() == set(keys)
    found = {r.key: (r.key, r.parents, r.get_bytes_as("fulltext")) for r in store.get_record_stream(keys, "unordered", True)}
    assert [found[k] for k in keys] == records
ours, theirs = knit(given["ours"]), knit(given["theirs"])
for k, parents, text in records:
    theirs.add_lines(k, parents, split_lines(text))
check(ours)
for wire in given["wires"]:
    copy = knit("memory:///")
    copy.insert_record_stream(NetworkRecordStream(map(raw, wire)).read())
    check(copy)
tips = [key(k) for k in given["tips"]]
assert [ours.annotate(k) for k in tips] == [theirs.annotate(k) for k in tips]
answer = {
    "wires": [[b.decode("latin1") for r in theirs.get_record_stream(keys, "topological", closure)
        if (b := r.get_bytes_as(r.storage_kind))] for closure in (False, True)],
    "origins": [[k[1].decode() for k, _ in theirs.get_annotator().annotate_flat(tip)] for tip in tips],
}`;

describe.skipIf(lacks("brz"))("knits beside Breezy", () => {
  it.each([true, false])(
    "agree in files, on the wire and in origins (annotated: %s)",
    async (annotated) => {
      const names = ["TREE_ROOT", "a/../b%41", "na\xc3\xafve@x,y", "x.kndx"];
      const files = fc
        .sample(histories, 20)
        .map((versions, at) => recordsOf(versions, names[at] ?? `f${at}`));
      const records = files.flat();
      const tips = files.map((file) => file.at(-1).key);
      const [ours, theirs] = [scratch(), scratch()];
      const { store } = inFiles({ annotated }, localTransport(ours));
      await addTexts(store, records);
      const wires = [];
      for (const deltaClosure of [false, true]) {
        const wire = await wireOf(
          store.records(await store.keys(), { order: "topological", deltaClosure }),
        );
        wires.push(wire.map((record) => record.toString("latin1")));
      }
      const listed = records.map(({ key, parents, text }) => [
        key,
        parents,
        text.toString("latin1"),
      ]);
      const answer = await askBreezy(SCRIPT, {
        annotated,
        ours,
        theirs,
        wires,
        tips,
        records: listed,
      });

      const written = inFiles({ annotated }, localTransport(theirs)).store;
      expect(await contentsOf(written)).toEqual(expectedContents(records));
      const origins = [];
      for (const tip of tips)
        origins.push((await annotate(written, tip)).map(({ origin }) => origin[1]));
      expect(origins).toEqual(answer.origins);
      for (const [at, wire] of answer.wires.entries()) {
        const bytes = wire.map((record) => Buffer.from(record, "latin1"));
        expect(new Set(bytes.map(kindOf))).toEqual(new Set(wires[at].map(kindOf)));
        const copy = at === 0 ? inFiles().store : new MemoryStore({ keyWidth: 2 });
        await copy.insert(fromWire(bytes));
        expect(await contentsOf(copy)).toEqual(expectedContents(records));
      }
    },
  );
});
