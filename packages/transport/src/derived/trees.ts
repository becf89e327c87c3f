import { type ByteString, checkLimit, SoukError, unlessCode } from "@souk/bytes";
import type { Backend } from "../backend.ts";
import { notSupported } from "../file-errors.ts";
import type { FileStat } from "../transport.ts";
import { childOf, LONGEST_PATH, pathBelow, ROOT } from "../urls/paths.ts";
import { copy, type WritableBackend } from "./files.ts";

export function list(backend: Backend, path: ByteString): Promise<ByteString[]> {
  if (!backend.list) throw notSupported("listing folders", backend.url);
  return backend.list(path);
}

/** All that is below `top`, relative to it, each folder before its contents. Follows no link. */
export async function* entriesBelow(
  backend: Backend,
  top: ByteString,
): AsyncIterable<{ path: ByteString; stat: FileStat }> {
  const folders = [ROOT];
  for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
    for (const name of await list(backend, childOf(top, folder))) {
      const path = childOf(folder, name);
      checkLimit("the length of a path", path.length, LONGEST_PATH);
      const stat = await unlessCode(backend.stat(childOf(top, path)), "NoSuchFile");
      if (stat?.kind === "directory") folders.push(path);
      if (stat) yield { path, stat };
    }
  }
}

export async function copyTree(
  backend: WritableBackend,
  from: ByteString,
  to: ByteString,
): Promise<void> {
  if (pathBelow(from, to) !== undefined) {
    throw new SoukError("InvalidArgument", "cannot copy a folder into itself", {});
  }
  const { kind, mode } = await backend.stat(from);
  await backend.mkdir(to, kind === "directory" ? { mode } : {});
  for await (const { path, stat } of entriesBelow(backend, from)) {
    const [source, target] = [childOf(from, path), childOf(to, path)];
    if (stat.kind === "directory") await backend.mkdir(target, { mode: stat.mode });
    else if (stat.kind === "symlink" && backend.symlink && backend.readLink) {
      await backend.symlink(await backend.readLink(source), target);
    } else await copy(backend, source, target);
  }
}

export async function deleteTree(backend: WritableBackend, top: ByteString): Promise<void> {
  if ((await backend.stat(top)).kind !== "directory") return backend.delete(top);
  const folders = [top];
  for await (const { path, stat } of entriesBelow(backend, top)) {
    if (stat.kind === "directory") folders.push(childOf(top, path));
    else await backend.delete(childOf(top, path));
  }
  // Where folders are only implied, they go with their last file.
  for (const folder of folders.reverse()) await unlessCode(backend.rmdir(folder), "NoSuchFile");
}
