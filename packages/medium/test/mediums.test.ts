import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { lacks, scratch, startSshd } from "@souk/testing";
import { describe } from "vitest";
import { describeMediumContract } from "../src/contract.ts";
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

describeMediumContract("in-process", {
  create: (handler) => ({ medium: inProcessMedium(handler) }),
});

describeMediumContract("TCP", {
  async create(handler) {
    const { port, close } = await listenTcp(handler, { port: 0 });
    return { medium: tcpMedium({ host: "127.0.0.1", port }), close };
  },
  teardown: ({ close }) => close(),
});

describeMediumContract("pipes", {
  create: (handler) => ({
    medium: pipeMedium(() => {
      const [input, output] = [new PassThrough(), new PassThrough()];
      void serveStreams(handler, output, input);
      return { input, output };
    }),
  }),
});

describeMediumContract("HTTP", {
  async create(handler) {
    const { port, close } = await listenHttp(handler);
    return { medium: httpMedium(`http://127.0.0.1:${port}/`), close };
  },
  teardown: ({ close }) => close(),
  streaming: false,
});

describe.skipIf(lacks("openssh-server"))("through a real sshd", () => {
  let sshd: ReturnType<typeof startSshd> | undefined;
  describeMediumContract("SSH", {
    async create(handler) {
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
        listener,
      };
    },
    teardown: ({ listener }) => listener.close(),
  });
});
