import { describe, expect, test } from "vitest";
import type { Transport, TransportCapabilities } from "../transport.ts";
import { casesFor, contextFor } from "./select.ts";

/** What one test runs on. */
export interface TransportFixture {
  /** At a new, empty folder. */
  readonly transport: Transport;
  /** For a read-only transport: a writable one at the same folder, to make the files with. */
  readonly writer?: Transport;
}

/** How the suite gets a transport, and what it may expect of it. */
export interface TransportContractOptions<Fixture extends TransportFixture> {
  /** They choose the tests, and the transport must report the same. */
  readonly capabilities: TransportCapabilities;
  create(): Fixture | Promise<Fixture>;
  /** Runs after each test, once the transport is disconnected. */
  teardown?(fixture: Fixture): void | Promise<void>;
}

/** Registers, with vitest, the tests that every transport must pass. */
export function describeTransportContract<Fixture extends TransportFixture>(
  name: string,
  options: TransportContractOptions<Fixture>,
): void {
  const register = (title: string, run: (fixture: Fixture) => Promise<void>): void =>
    test(title, async () => {
      const fixture = await options.create();
      try {
        await run(fixture);
      } finally {
        await fixture.transport.disconnect();
        await options.teardown?.(fixture);
      }
    });
  describe(`${name} keeps the transport contract`, () => {
    register("it has the capabilities declared, and a URL fit to show", async ({ transport }) => {
      expect(transport.capabilities).toEqual(options.capabilities);
      expect(transport.url).toMatch(/^[a-z][\w+.-]*:\/\/(?![^/@]*:[^/]*@)(.*\/)$/);
    });
    for (const { name, run } of casesFor(options.capabilities)) {
      register(name, ({ transport, writer }) => run(contextFor(transport, writer)));
    }
  });
}
