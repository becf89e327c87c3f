import { spawn } from "node:child_process";
import { SoukError } from "@souk/bytes";
import type { Sink } from "../export/stream-writer.ts";

export interface GitSetting {
  readonly directory: string;
  readonly env: NodeJS.ProcessEnv | undefined;
  readonly signal: AbortSignal | undefined;
}

// What is imported must not depend on the machine's configuration or on replacement refs.
const FIXED_OPTIONS = ["--no-replace-objects", "-c", "core.ignoreCase=false"];
const MAX_COMPLAINT = 2000;

/** Runs git in the repository, with the input that `feed` writes, and gives its output. */
export async function git(
  { directory, env, signal }: GitSetting,
  args: readonly string[],
  feed: string | ((write: Sink) => Promise<void>) = "",
): Promise<string> {
  signal?.throwIfAborted();
  const command = `git ${args[0]}`;
  const child = spawn("git", [`--git-dir=${directory}`, ...FIXED_OPTIONS, ...args], { env });
  const output: Buffer[] = [];
  let complaint = "";
  child.stdout.on("data", (chunk) => output.push(chunk));
  child.stderr.on("data", (chunk) => {
    complaint = (complaint + chunk).slice(0, MAX_COMPLAINT);
  });
  const failure = new Promise<SoukError | undefined>((ended) => {
    child.on("error", (cause) => {
      ended(
        new SoukError(
          "GitFailed",
          `git is needed, and could not be run: ${cause.message}`,
          { command },
          { cause },
        ),
      );
    });
    child.on("close", (status, killer) => {
      const message = `${command} failed: ${complaint.trim() || (killer ?? `status ${status}`)}`;
      ended(status === 0 ? undefined : new SoukError("GitFailed", message, { command }));
    });
  });
  let isBroken = false;
  child.stdin.on("error", () => {});
  // One piece may be on its way while the next is made, so that git and Souk work at the same time.
  let underWay = Promise.resolve();
  const write: Sink = async (bytes) => {
    await underWay;
    signal?.throwIfAborted();
    if (isBroken)
      throw (
        (await failure) ?? new SoukError("GitFailed", `${command} stopped reading`, { command })
      );
    underWay = new Promise((done) =>
      child.stdin.write(bytes, (error) => {
        isBroken ||= Boolean(error);
        done();
      }),
    );
  };
  try {
    await (typeof feed === "string" ? write(Buffer.from(feed)) : feed(write));
  } catch (error) {
    child.kill();
    await failure;
    throw error;
  }
  child.stdin.end();
  const error = await failure;
  if (error) throw error;
  return Buffer.concat(output).toString();
}
