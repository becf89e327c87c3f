import { decodeText, unlessCode } from "@souk/bytes";
import type { ControlDir } from "@souk/repository";
import { localPathOf, localTransport } from "@souk/transport";

/** The format version of the working tree that `brz` keeps in a local folder, if there is one. */
export async function workingTreeVersion(controlDir: ControlDir): Promise<number | undefined> {
  const path = localPathOf(controlDir.url);
  if (path === undefined) return undefined;
  if ((await controlDir.format()).allInOne)
    return (await controlDir.hasWorkingTree()) ? 2 : undefined;
  const signature = await unlessCode(
    localTransport(path).get(".bzr/checkout/format", { limit: 4096 }),
    "NoSuchFile",
  );
  return signature && Number(/format (\d+)/i.exec(decodeText(signature))?.[1] ?? 0);
}
