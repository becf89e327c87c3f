import { SoukError } from "@souk/bytes";
import type { RevisionId } from "../revision/revision.ts";
import { ARCHIVE_FORMATS, type ArchiveFormat } from "./archive-formats.ts";
import {
  type ExportOptions,
  type ExportSource,
  fillMembers,
  planExport,
  unsafePath,
} from "./export-plan.ts";
import type { TarMember } from "./tar.ts";

/** Which kind of archive is made, and of what. */
export interface ArchiveOptions extends ExportOptions {
  /** One of `ARCHIVE_FORMATS`. Any other fails with `NotSupported`. */
  readonly format: ArchiveFormat | (string & {});
  /** The folder that holds everything. Default: none. */
  readonly root?: string | undefined;
  /** The archive's own file name, which gzip records. */
  readonly name?: string | undefined;
}

/**
 * A revision's tree as an archive with the members that Breezy would give it. The promise settles
 * once the revision and its names are known to be good; the files are read as the stream is.
 */
export async function archiveTree(
  repository: ExportSource,
  revisionId: RevisionId,
  options: ArchiveOptions,
): Promise<AsyncIterable<Uint8Array>> {
  const { format, root = "" } = options;
  if (!Object.hasOwn(ARCHIVE_FORMATS, format)) {
    const known = Object.keys(ARCHIVE_FORMATS).join(", ");
    const message = `there is no archive format ${JSON.stringify(format)}, only ${known}`;
    throw new SoukError("NotSupported", message, { operation: "archive" });
  }
  if (root.includes("\0")) throw unsafePath(root);
  const { tree, members } = await planExport(repository, revisionId, options);
  const prefix = root === "" || root.endsWith("/") ? root : `${root}/`;
  const rooted = members.map((member) => ({ ...member, path: prefix + member.path }));
  const filled = fillMembers(tree, rooted, options);
  if (format === "zip") {
    // Tools on Windows take a backslash for a slash.
    const escaping = members.find(({ path }) => /(^|[/\\])\.\.([/\\]|$)|^\\/.test(path));
    if (escaping) throw unsafePath(escaping.path);
    return (await import("./zip.ts")).zipStream(filled);
  }
  const modified =
    options.modified ?? (await repository.revisions([revisionId])).get(revisionId)?.timestamp;
  return compressTar(filled, format, { ...options, modified });
}

export async function compressTar(
  members: AsyncIterable<readonly TarMember[]>,
  format: string,
  { name = "", modified = 0, signal }: Pick<ArchiveOptions, "name" | "modified" | "signal">,
): Promise<AsyncIterable<Uint8Array>> {
  const tar = (await import("./tar.ts")).tarStream(members);
  if (format === "tar") return tar;
  if (format === "txz") return (await import("./lzma/containers.ts")).xzStream(tar, signal);
  if (format === "tlzma") return (await import("./lzma/containers.ts")).lzmaStream(tar, signal);
  const { bzip2Stream, gzipStream } = await import("./compression.ts");
  return format === "tbz2" ? bzip2Stream(tar) : gzipStream(tar, name, modified);
}
