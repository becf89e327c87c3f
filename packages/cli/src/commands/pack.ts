import type { Command } from "commander";
import { defineAction, type Session } from "../session/session.ts";

export function define(command: Command): void {
  command
    .argument("[location]", "a path or URL of a branch or a repository", ".")
    .option(
      "--clean-obsolete-packs",
      "delete the replaced packs, instead of keeping them until next time",
    );
  const description = "Combine a repository's packs into one, and compress it afresh.";
  defineAction(command, { description, examples: ["souk pack /srv/bzr/project"] }, pack);
}

async function pack(
  session: Session,
  location: string,
  options: { cleanObsoletePacks?: boolean },
): Promise<void> {
  const { repository } = await session.places.repositoryContaining(location);
  session.progress.show("Packing");
  await repository.pack({ cleanObsolete: options.cleanObsoletePacks, signal: session.signal });
}
