import { join } from "node:path";
import { freePort, run, startServer } from "@souk/testing";

export const pathOf = (example: string) => join(import.meta.dirname, "..", example);

export const runExample = (example: string, ...args: string[]) =>
  run(process.execPath, [pathOf(example), ...args]);

/** Starts an example whose last argument is a port, and gives its host and port. */
export async function startExample(example: string, ...args: string[]) {
  const port = await freePort();
  await startServer(process.execPath, [pathOf(example), ...args, String(port)], port);
  return `127.0.0.1:${port}`;
}
