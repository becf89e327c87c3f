import { quoteBytes, SoukError } from "@souk/bytes";
import type { FileId } from "./inventory.ts";

declare module "@souk/bytes" {
  interface ErrorData {
    /** Changes that would not leave a proper tree, or that were made for another basis. */
    InconsistentDelta: { fileId: FileId; reason: string };
  }
}

/** `reason` continues "the entry …". */
export function inconsistentDelta(fileId: FileId, reason: string): SoukError<"InconsistentDelta"> {
  const message = `the changes do not fit the tree: the entry ${quoteBytes(fileId)} ${reason}`;
  return new SoukError("InconsistentDelta", message, { fileId, reason });
}
