import { type ByteString, hasCode } from "@souk/bytes";
import { escapePath, type Transport, unescapePath } from "@souk/transport";
import { hashFolder } from "../knit/hashed-names.ts";

/** A folder of files that are named for ids, with the ids' very bytes, as in the weave formats. */
export class IdFolder {
  /** With `hashed`, the files are spread over 256 folders. */
  constructor(
    readonly transport: Transport,
    private readonly hashed: boolean,
  ) {}

  /** The path for an id, before any ending. Undefined for an id that no file can be named for. */
  pathOf(id: ByteString): string | undefined {
    if (/^\.{0,2}$|[/\0]/.test(id)) return undefined;
    return (this.hashed ? `${hashFolder(id)}/` : "") + escapePath(id);
  }

  /** The names of all the files, with their endings. A folder that is missing has none. */
  async names(): Promise<ByteString[]> {
    const names: ByteString[] = [];
    try {
      for await (const path of this.transport.walk(".")) {
        names.push(unescapePath(path.slice(path.lastIndexOf("/") + 1)));
      }
    } catch (error) {
      if (!hasCode(error, "NoSuchFile") || names.length > 0) throw error;
    }
    return names;
  }
}
