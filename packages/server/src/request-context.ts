import type { ByteString } from "@souk/bytes";
import type { LocalBranch, LocalControlDir, LocalRepository } from "@souk/repository";
import type { Transport } from "@souk/transport";

/** Who asks, and the way to what they may see. Paths are as clients send them. */
export interface RequestContext {
  readonly user: string | undefined;
  readonly address: string | undefined;
  /** Aborted once the client is gone. */
  readonly signal: AbortSignal;
  /** The served folder, under the user's access rules. Read-only unless the verb `writes`. */
  readonly root: Transport;
  folder(path: ByteString): Transport;
  controlDir(path: ByteString): Promise<LocalControlDir>;
  /** Neither follows a reference nor opens a stacking base. */
  branch(path: ByteString): Promise<LocalBranch>;
  /** The repository at this very path, without fallbacks. */
  repository(path: ByteString): Promise<LocalRepository>;
}
