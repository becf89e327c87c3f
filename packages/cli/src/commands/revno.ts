import { encodeText } from "@souk/bytes";
import type { Command } from "commander";
import { BranchView, REVISION_HELP } from "../history/branch-view.ts";
import { defineAction, type Session } from "../session/session.ts";

export function define(command: Command): void {
  command
    .argument("[location]", "a path or URL", ".")
    .option("-r, --revision <revision>", REVISION_HELP);
  const description = "Print the number of a branch's last revision, or of the one given.";
  defineAction(
    command,
    { description, examples: ["souk revno bzr://example.com/trunk", "souk revno -r tag:1.0"] },
    revno,
  );
}

async function revno(
  { places, out }: Session,
  location: string,
  { revision }: { revision?: string },
): Promise<void> {
  const { found } = await places.bareBranchContaining(location);
  const view = new BranchView(revision === undefined ? found : await places.stacked(found));
  // As with brz, an id that is not there is an answer and no error.
  const id = revision?.startsWith("revid:")
    ? encodeText(revision.slice("revid:".length))
    : await view.revision(revision);
  await out.lines([(await view.revnoOf(id)) ?? "???"]);
}
