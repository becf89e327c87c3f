import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { lacks, scratch, startSshd } from "@souk/testing";
import { describe } from "vitest";
import { describeMedium } from "../src/contract.ts";
import {
  httpMedium,
  inProcessMedium,
  listenHttp,
  listenTcp,
  pipeMedium,
  serveStreams,
  sshMedium,
  tcpMedium,
} from "../src/index.ts";

describeMedium("in-process", (handler) => ({ medium: inProcessMedium(handler) }));

describeMedium("TCP", async (handler) => {
  const { port, close } = await listenTcp(handler, { port: 0 });
  return { medium: tcpMedium({ host: "127.0.0.1", port }), teardown: close };
});

describeMedium("pipes", (handler) => ({
  medium: pipeMedium(() => {
    const [input, output] = [new PassThrough(), new PassThrough()];
    void serveStreams(handler, output, input);
    return { input, output };
  }),
}));

describeMedium(
  "HTTP",
  async (handler) => {
    const { port, close } = await listenHttp(handler);
    return { medium: httpMedium(`http://127.0.0.1:${port}/`), teardown: close };
  },
  { streaming: false },
);

describe.skipIf(lacks("openssh-server"))("through a real sshd", () => {
  let sshd: ReturnType<typeof startSshd> | undefined;
  describeMedium("SSH", async (handler) => {
    sshd ??= startSshd({ config: "KexAlgorithms curve25519-sha256" });
    const { port, user, sshArguments } = await sshd;
    const listener = await listenTcp(handler, { port: 0 });
    // The remote command relays to the suite's handler, which lives in this process.
    const remotePath = join(scratch(), "relay");
    const relay = `#!/bin/bash
      exec 3<>/dev/tcp/127.0.0.1/${listener.port} 4<&0
      (cat <&4 >&3; kill $$) >/dev/null 2>&1 &
      exec cat <&3`;
    writeFileSync(remotePath, relay, { mode: 0o755 });
    const options = { command: ["ssh", ...sshArguments], remotePath };
    return {
      medium: sshMedium({ host: "127.0.0.1", port, user }, options),
      teardown: listener.close,
    };
  });
});
