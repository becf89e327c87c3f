import type { ByteString } from "@souk/bytes";

declare module "@souk/bytes" {
  interface ErrorData {
    /** The `git` command could not be started, or it failed. */
    GitFailed: { command: string };
    /** Writing to the folder would spoil what is there. */
    GitTargetRefused: { directory: string };
    /** What git holds, or would hold, is not what Bazaar recorded for the revision. */
    VerificationFailed: { revisionId: ByteString };
  }
}
