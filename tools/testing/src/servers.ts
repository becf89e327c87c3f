import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll } from "vitest";
import { cleanEnvironment, type RunOptions, SOUK_BIN } from "./commands.ts";

export interface RunningServer {
  port: number;
  process: ChildProcess;
  /** What it has printed so far. */
  output(): string;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

const started: RunningServer[] = [];
afterAll(() => Promise.all(started.map((server) => server.stop())));

/** A loopback port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

function accepts(port: number): Promise<boolean> {
  return new Promise((answer) => {
    const socket = connect(port, "127.0.0.1", () => {
      socket.destroy();
      answer(true);
    }).on("error", () => answer(false));
  });
}

/** Starts a server and waits for its port. It is stopped when the test file ends. */
export async function startServer(
  command: string,
  args: string[],
  port: number,
  options: RunOptions = {},
): Promise<RunningServer> {
  const env = { ...cleanEnvironment(), ...options.env };
  const child = spawn(command, args, { cwd: options.cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  let running = true;
  const note = (text: unknown): void => {
    output += String(text);
  };
  child.stdout.on("data", note);
  child.stderr.on("data", note);
  const exited = once(child, "exit")
    .then(() => {}, note)
    .then(() => {
      running = false;
    });
  const stop = async (signal: NodeJS.Signals = "SIGTERM"): Promise<void> => {
    child.kill(signal);
    const impatience = setTimeout(() => child.kill("SIGKILL"), 5000);
    await exited;
    clearTimeout(impatience);
  };
  const server = { port, process: child, output: () => output, stop };
  started.push(server);
  for (const deadline = Date.now() + 60_000; running && Date.now() < deadline; await sleep(20)) {
    if (await accepts(port)) return server;
  }
  throw new Error(`${command} did not start\n${output}`);
}

/** `brz serve` or `souk serve` over a folder, on loopback. */
export async function serve(
  program: "brz" | "souk",
  directory: string,
  flags: string[] = ["--allow-writes"],
): Promise<RunningServer & { url: string }> {
  const port = await freePort();
  const args = ["serve", "--listen", "127.0.0.1", "--port", String(port), "--directory", directory];
  const server = await startServer(
    program === "souk" ? SOUK_BIN : "brz",
    [...args, ...flags],
    port,
  );
  return { ...server, url: `bzr://127.0.0.1:${port}/` };
}
