import type { Command } from "commander";
import { gatherFacts } from "../info/facts.ts";
import { infoAsJson, infoLines } from "../info/report.ts";
import { defineAction, type Session } from "../session/session.ts";

export function define(command: Command): void {
  command
    .argument("[location]", "a path or URL of a branch or a repository", ".")
    .option(
      "-v, --verbose",
      "add formats, locks and counts; twice, the committers too",
      (_, times: number = 0) => times + 1,
    )
    .option("--json", "print JSON");
  const description =
    "Show what is at a location, its format, and the branches that it is related to.";
  defineAction(command, { description, examples: ["souk info -v bzr://example.com/trunk"] }, info);
}

async function info(
  { places, out }: Session,
  location: string,
  { verbose = 0, json }: { verbose?: number; json?: boolean },
): Promise<void> {
  const { found } = await places.controlDirContaining(location);
  const facts = await gatherFacts(places, found, location);
  await (json
    ? out.json(await infoAsJson(places, facts, verbose))
    : out.lines(await infoLines(places, facts, verbose)));
}
