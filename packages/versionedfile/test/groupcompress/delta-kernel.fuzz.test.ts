import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { kernelCode } from "../../scripts/assemble-kernel.js";
import { writeBase128 } from "../../src/groupcompress/base128.ts";
import { runDelta, SLACK, viewOf, writeCopy } from "../../src/groupcompress/delta.ts";
import { DeltaRunner } from "../../src/groupcompress/delta-kernel.ts";
import { KERNEL_CODE } from "../../src/groupcompress/delta-kernel-code.ts";
import { noise } from "./samples.ts";

const SOURCE = noise(7, 70_000);

function copy(from, length) {
  const bytes = Buffer.alloc(8);
  return { bytes: bytes.subarray(0, writeCopy(bytes, 0, from, length)), length };
}

const insert = (bytes) => ({ bytes: Buffer.from([bytes.length, ...bytes]), length: bytes.length });

/** A block of `SOURCE` and one delta, and a runner that has moved it into the kernel. */
function blockWith(instructions, lie = 0) {
  const size = Math.max(instructions.reduce((sum, { length }) => sum + length, 0) + lie, 0);
  const head = Buffer.alloc(5);
  const parts = [
    head.subarray(0, writeBase128(head, 0, size)),
    ...instructions.map((i) => i.bytes),
  ];
  const content = Buffer.concat([SOURCE, ...parts]);
  const runner = new DeltaRunner(content);
  runner.run(0, SOURCE.length, 0);
  const made = (run) => {
    const bytes = Buffer.alloc(size + SLACK);
    const out = { source: viewOf(content), bytes, view: viewOf(bytes), start: 0 };
    const place = [SOURCE.length, content.length, SOURCE.length];
    return [run(...place), run(...place, out) && bytes.toString("latin1", 0, size)];
  };
  return {
    byKernel: () => made((...args) => runner.run(...args)),
    byScript: () => made((...args) => runDelta(content, ...args)),
  };
}

test("the checked-in code is what its source assembles to", async () => {
  expect(KERNEL_CODE).toBe(await kernelCode());
});

test("the kernel makes the same texts as runDelta, and refuses the same deltas", () => {
  const length = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.constantFrom(4000, 0x10000));
  const instruction = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.nat(4000), length).map((args) => copy(...args)) },
    { weight: 4, arbitrary: fc.uint8Array({ minLength: 1, maxLength: 127 }).map(insert) },
    { weight: 1, arbitrary: fc.nat(80_000).map((from) => copy(from, 10_000)) },
    { weight: 1, arbitrary: fc.uint8Array().map((bytes) => ({ bytes, length: 0 })) },
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(instruction), fc.constantFrom(0, 0, 0, 1, -1), (instructions, lie) => {
      const { byKernel, byScript } = blockWith(instructions, lie);
      expect(byKernel()).toEqual(byScript());
      outcomes.add(byScript()[0]);
    }),
  );
  expect(outcomes.size).toBe(2);
});

test.each([
  ["up to the end of the source", SOURCE.length - 5, true],
  ["one byte further", SOURCE.length - 4, false],
  ["from an offset that wraps around", 2 ** 32 - 2, false],
])("a copy %s", (_, from, isSound) => {
  expect(blockWith([copy(from, 5)]).byKernel()[0]).toBe(isSound);
});

test("blocks that take turns each get their own texts", () => {
  const blocks = [1, 2, 3].map((seed) => blockWith([insert(noise(seed, 100)), copy(seed, 900)]));
  for (let round = 0; round < 20; round++) {
    for (const { byKernel, byScript } of blocks) expect(byKernel()).toEqual(byScript());
  }
});

test("deltas run without WebAssembly too", () => {
  const built = new URL("../../dist/groupcompress/delta-kernel.js", import.meta.url);
  const program = `delete globalThis.WebAssembly;
    const { DeltaRunner } = await import(${JSON.stringify(built)});
    const runner = new DeltaRunner(Uint8Array.of(1, 1, 65));
    console.log(runner.run(0, 3, 0), runner.run(0, 2, 0));`;
  const printed = execFileSync(process.execPath, ["--input-type=module"], { input: program });
  expect(String(printed)).toBe("true false\n");
});
