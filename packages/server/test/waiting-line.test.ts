import { expect, it } from "vitest";
import { WaitingLine } from "../src/waiting-line.ts";

it("runs only so many pieces at once, in order, and goes on after a failure", async () => {
  const [line, log] = [new WaitingLine(2), [] as string[]];
  const piece = async (name: string) => {
    log.push(`+${name}`);
    await new Promise(setImmediate);
    log.push(`-${name}`);
    if (name === "a") throw new Error(name);
  };
  await Promise.allSettled([..."abcd"].map((name) => line.run(() => piece(name))));
  expect(log.join("")).toBe("+a+b-a+c-b+d-c-d");
  expect(line.length).toBe(0);
});

it("lets no reader that has stopped hold up the others", async () => {
  const [line, { signal }] = [new WaitingLine(), new AbortController()];
  async function* items() {
    yield* [1, 2];
  }
  const [stalled, next] = [0, 1].map(() => line.stream(items(), signal)[Symbol.asyncIterator]());
  await stalled.next();
  const waiting = next.next();
  expect(line.length).toBe(2);
  expect((await waiting).value).toBe(1);
  expect((await stalled.next()).value).toBe(2);
  await Promise.all([stalled.return(undefined), next.return(undefined)]);
  expect(line.length).toBe(0);
});
