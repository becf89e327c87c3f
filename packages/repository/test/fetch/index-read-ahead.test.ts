import { copyOfCase, lacks, scratch } from "@souk/testing";
import { decorate, intercept, localTransport } from "@souk/transport";
import { expect, test } from "vitest";
import { openControlDir, sprout, transportLocations } from "../../src/index.ts";

test.skipIf(lacks("brz"))(
  "a clone from afar reads each index once, and all before any pack",
  async () => {
    const reads: string[] = [];
    const distant = decorate(localTransport(await copyOfCase("sound/2a")), (inner) => ({
      ...inner,
      capabilities: {},
    }));
    const watched = intercept(distant, ({ operation, paths }, proceed) => {
      if (operation === "readRanges") reads.push(paths[0]);
      return proceed();
    });
    const { branch } = await (await openControlDir(watched)).branch();
    await sprout(branch, `file://${scratch()}/copy`, transportLocations());
    const indices = reads.filter((path) => !path.endsWith(".pack"));
    expect(indices.some((path) => path.endsWith(".tix"))).toBe(true);
    expect(reads.slice(0, indices.length)).toEqual([...new Set(indices)]);
  },
);
