import { concatBytes, SoukError, totalLength, unlessCode } from "@souk/bytes";
import type { FileWriter } from "@souk/transport";

const APPEND_BYTES = 4 * 1024 * 1024;

/** Writes a file of any size as a series of bounded appends. */
export function appendingWriter(
  append: (body: Uint8Array) => Promise<unknown>,
  remove: () => Promise<void>,
): FileWriter {
  let held: Uint8Array[] | undefined = [];
  let heldBytes = 0;
  async function flush(): Promise<void> {
    if (!held || heldBytes === 0) return;
    heldBytes = 0;
    await append(concatBytes(held.splice(0)));
  }
  return {
    async write(chunks) {
      if (!held)
        throw new SoukError("InvalidArgument", "the file is no longer open for writing", {});
      for (const chunk of chunks) held.push(chunk);
      heldBytes += totalLength(chunks);
      if (heldBytes >= APPEND_BYTES) await flush();
    },
    async close() {
      await flush();
      held = undefined;
    },
    async abort() {
      held = undefined;
      await unlessCode(remove(), "NoSuchFile");
    },
  };
}
