import { type ByteString, unlessCode } from "@souk/bytes";
import type { Backend } from "../backend.ts";
import { type FileErrorCode, fileError } from "../file-errors.ts";
import type { FileStat } from "../transport.ts";
import { parentOf } from "../urls/paths.ts";
import { urlOf } from "../urls/url.ts";

/** What was tried on a path. */
export type Attempt = "read" | "write" | "create" | "delete" | "list" | "rmdir";

async function causeOf(
  backend: Backend,
  attempt: Attempt,
  path: ByteString,
): Promise<FileErrorCode | undefined> {
  const kindOf = async (place: ByteString): Promise<FileStat["kind"] | undefined> =>
    (await unlessCode(backend.stat(place), "NoSuchFile"))?.kind;
  const kind = await kindOf(path);
  if (kind === undefined) {
    const mayBeNew = attempt === "write" || attempt === "create";
    const parent = mayBeNew ? await kindOf(parentOf(path)) : undefined;
    return parent === undefined || parent === "file" ? "NoSuchFile" : undefined;
  }
  if (attempt === "create") return "FileExists";
  if (attempt !== "list" && attempt !== "rmdir")
    return kind === "directory" ? "ReadError" : undefined;
  if (kind !== "directory") return "NotADirectory";
  return attempt === "rmdir" && (await backend.list?.(path))?.length
    ? "DirectoryNotEmpty"
    : undefined;
}

/** Servers give one answer for many failures. This looks at the files to tell which it was. */
export async function diagnose(
  backend: Backend,
  attempt: Attempt,
  path: ByteString,
  otherwise: unknown,
): Promise<never> {
  const code = await causeOf(backend, attempt, path);
  throw code ? fileError(code, urlOf(backend, path)) : otherwise;
}

export async function diagnoseRename(
  backend: Backend,
  from: ByteString,
  to: ByteString,
  otherwise: unknown,
): Promise<never> {
  await backend.stat(from);
  return diagnose(backend, "create", to, otherwise);
}
