import { brz, copyOfHistory, fingerprints, freePort, scratch, startServer } from "@souk/testing";
import { expect } from "vitest";

/** Starts a server with the arguments for a folder and a port, and has brz branch from it. */
export async function expectToServeBrz(
  command: string,
  argumentsFor: (folder: string, port: string) => string[],
) {
  const [folder, port, copy] = [await copyOfHistory(), await freePort(), `${scratch()}/copy`];
  const server = await startServer(command, argumentsFor(folder, String(port)), port);
  await brz(["branch", "--no-tree", `bzr://127.0.0.1:${port}/trunk`, copy]);
  const [original, copied] = await fingerprints(`${folder}/trunk`, copy);
  expect(copied).toBe(original);
  await server.stop();
  return server.output();
}

export const serveArguments = (folder: string, port: string) =>
  `serve --listen 127.0.0.1 --port ${port} --directory`.split(" ").concat(folder);
