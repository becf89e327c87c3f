import type { Command } from "commander";

export interface Subcommand {
  /** One line for `souk --help`. */
  readonly summary: string;
  /** Its module, whose `define` gives the command its arguments, options, help and action. */
  load(): Promise<{ define(command: Command): void }>;
}

/** Only the subcommand that is run gets loaded: start-up is paid on every SSH connection. */
export const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  serve: {
    summary: "serve branches to brz and souk",
    load: () => import("./commands/serve.ts"),
  },
};
