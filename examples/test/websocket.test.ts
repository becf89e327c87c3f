import { describeMediumContract } from "@souk/medium/contract";
import { brzComplaints, copyOfHistory, fingerprints, lacks, scratch } from "@souk/testing";
import { expect, test } from "vitest";
import { listenWebSocket, webSocketMedium } from "../websocket/medium.js";
import { runExample } from "./programs.ts";

describeMediumContract("WebSocket", {
  async create(handler) {
    const listener = await listenWebSocket(handler);
    return { medium: webSocketMedium({ host: "127.0.0.1", port: listener.port }), listener };
  },
  teardown: ({ listener }) => listener.close(),
});

test.skipIf(lacks("brz"))("it carries a clone that brz accepts", async () => {
  const [from, to] = [await copyOfHistory(), `${scratch()}/clone`];
  expect(await runExample("websocket/clone.js", from, to)).toMatch(/^Branched \d+ revisions/);
  const [original, clone] = await fingerprints(`${from}/trunk`, to);
  expect(clone).toBe(original);
  expect(await brzComplaints(to)).toEqual([]);
});
