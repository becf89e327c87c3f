import { SoukError } from "@souk/bytes";
import type { Command } from "commander";

export function define(command: Command): void {
  command.description("Serve the branches under a folder.").action(() => {
    throw new SoukError("NotSupported", "serving is not available", { operation: "serve" });
  });
}
