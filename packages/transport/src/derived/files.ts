import {
  type ByteString,
  type Chunks,
  collectBytes,
  hasCode,
  SoukError,
  unlessCode,
} from "@souk/bytes";
import type { Backend, BackendWrites } from "../backend.ts";
import { randomName } from "../random-name.ts";
import type { ReadOptions, WriteOptions } from "../transport.ts";
import { childOf, parentOf } from "../urls/paths.ts";

export type WritableBackend = Backend & BackendWrites;

export function writable(backend: Backend): WritableBackend {
  if (backend.write) return backend as WritableBackend;
  throw new SoukError("ReadOnly", `${backend.url} is read-only`, {});
}

/** A free name in the same folder. It does not grow from the file's name, which may be long. */
export function temporaryBeside(path: ByteString): ByteString {
  return childOf(parentOf(path), `tmp.${randomName(16)}.tmp`);
}

export async function has(backend: Backend, path: ByteString): Promise<boolean> {
  if (backend.has) return backend.has(path);
  return (await unlessCode(backend.stat(path), "NoSuchFile")) !== undefined;
}

export function get(
  backend: Backend,
  path: ByteString,
  { signal, limit = Number.POSITIVE_INFINITY }: ReadOptions & { readonly limit?: number } = {},
): Promise<Uint8Array> {
  signal?.throwIfAborted();
  if (backend.get) return backend.get(path, { signal, limit });
  return collectBytes(backend.read(path, { signal }), limit, "the size of a file");
}

export async function put(
  backend: WritableBackend,
  path: ByteString,
  content: Chunks,
  options: WriteOptions,
): Promise<void> {
  if (backend.put) return backend.put(path, content, options);
  const temporary = temporaryBeside(path);
  try {
    await backend.write(temporary, content, options);
    await move(backend, temporary, path);
  } catch (error) {
    // The first failure is the one to report.
    await backend.delete(temporary).catch(() => {});
    throw error;
  }
  if (options.sync) await backend.sync?.(parentOf(path));
}

export async function append(
  backend: WritableBackend,
  path: ByteString,
  content: Chunks,
  options: WriteOptions,
): Promise<number> {
  if (backend.append) return backend.append(path, content, options);
  return appendByRewriting(backend, path, content, options);
}

export async function appendByRewriting(
  backend: WritableBackend,
  path: ByteString,
  content: Chunks,
  options: WriteOptions,
): Promise<number> {
  const old = (await unlessCode(get(backend, path), "NoSuchFile")) ?? new Uint8Array(0);
  await put(backend, path, [old, await collectBytes(content)], options);
  return old.length;
}

export function move(backend: WritableBackend, from: ByteString, to: ByteString): Promise<void> {
  return backend.move ? backend.move(from, to) : moveByRenaming(backend, from, to);
}

export async function moveByRenaming(
  backend: WritableBackend,
  from: ByteString,
  to: ByteString,
): Promise<void> {
  try {
    return await backend.rename(from, to);
  } catch (error) {
    if (!hasCode(error, "FileExists") || (await backend.stat(to)).kind === "directory") throw error;
  }
  // Set aside, not deleted: if the second rename fails, the old file comes back.
  const aside = temporaryBeside(to);
  await backend.rename(to, aside);
  try {
    await backend.rename(from, to);
  } catch (error) {
    await backend.rename(aside, to);
    throw error;
  }
  await backend.delete(aside);
}

export function copy(backend: WritableBackend, from: ByteString, to: ByteString): Promise<void> {
  return backend.copy ? backend.copy(from, to) : put(backend, to, backend.read(from, {}), {});
}
