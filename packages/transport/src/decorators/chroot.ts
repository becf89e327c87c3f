import { type ByteString, hasCode, isSoukError, SoukError } from "@souk/bytes";
import type { Backend } from "../backend.ts";
import { createTransport } from "../backend-transport.ts";
import { followLinks } from "../derived/real-path.ts";
import { fileError, isFileError, notSupported, shortRead } from "../file-errors.ts";
import { randomName } from "../random-name.ts";
import type { FileWriter, Transport } from "../transport.ts";
import { escapePath } from "../urls/escaping.ts";
import { childOf, parentOf, pathBelow, ROOT } from "../urls/paths.ts";
import { type BackendCall, interceptBackend, type Operation } from "./decorate.ts";

/** What a jail lets through. */
export interface ChrootOptions {
  /** Follow symbolic links that lead out of the root. */
  readonly allowSymlinksOut?: boolean;
  /** The URL of the new root, ending with a slash. By default it gets one of its own. */
  readonly url?: string;
}

/** These act on a link itself, so only the way to it must stay inside. */
const ON_THE_LINK: ReadonlySet<Operation> = new Set(["stat", "delete", "rmdir", "rename", "move"]);

/** The error as seen from inside: it names `path`, and has no cause to give the real one away. */
function disguise(error: unknown, path: ByteString, target = path): unknown {
  const shown = `/${escapePath(hasCode(error, "FileExists", "DirectoryNotEmpty") ? target : path)}`;
  if (isFileError(error)) return fileError(error.code, shown, error.data.reason);
  if (hasCode(error, "ShortRead")) {
    return shortRead(shown, error.data.offset, error.data.length, error.data.actual);
  }
  if (hasCode(error, "NotSupported")) return notSupported(error.data.operation, shown);
  if (hasCode(error, "ReadOnly")) return new SoukError("ReadOnly", `${shown} is read-only`, {});
  if (hasCode(error, "TimedOut"))
    return new SoukError("TimedOut", `${shown} timed out`, error.data);
  const namesPlace = isSoukError(error)
    ? "url" in error.data || error.code === "ConnectionLost"
    : error instanceof Error && "path" in error;
  return namesPlace ? fileError("StorageFailed", shown, (error as { code?: string }).code) : error;
}

function disguisedWriter(writer: FileWriter, path: ByteString): FileWriter {
  const hide = (error: unknown): never => {
    throw disguise(error, path);
  };
  return {
    write: (chunks) => writer.write(chunks).catch(hide),
    close: () => writer.close().catch(hide),
    abort: () => writer.abort().catch(hide),
  };
}

/** Gives where a path really is below `root`, or `undefined` where a link leads out of it. */
function locator(
  inner: Backend,
  root: ByteString,
): (path: ByteString) => Promise<ByteString | undefined> {
  const resolve = (path: ByteString): Promise<ByteString> =>
    inner.realPath ? inner.realPath(path) : followLinks(inner, path);
  let realRoot = root;
  return async (path) => {
    const real = await resolve(childOf(root, path));
    // The root may be reached through a link of its own, which the operator can turn elsewhere.
    if (pathBelow(realRoot, real) === undefined) realRoot = await resolve(root);
    return pathBelow(realRoot, real);
  };
}

function jail(inner: Backend, root: ByteString, options: ChrootOptions): Backend {
  const hasLinks = inner.realPath !== undefined || inner.readLink !== undefined;
  const locate = locator(inner, root);
  const confine = async (path: ByteString): Promise<ByteString> => {
    const inside = (await locate(path)) ?? (options.allowSymlinksOut ? path : undefined);
    if (inside !== undefined) return inside;
    throw fileError("PermissionDenied", "", "a symbolic link leads out of the root");
  };
  const check = async ({ operation, paths }: BackendCall): Promise<void> => {
    if (!hasLinks || options.allowSymlinksOut) return;
    for (const path of paths) await confine(ON_THE_LINK.has(operation) ? parentOf(path) : path);
  };
  const jailed = interceptBackend(inner, async (call, proceed) => {
    try {
      await check(call);
      return await proceed(call.paths.map((path) => childOf(root, path)));
    } catch (error) {
      throw disguise(error, call.paths[0] ?? ROOT, call.paths[1]);
    }
  });
  const { openWriter } = jailed;
  return {
    ...jailed,
    url: options.url ?? `chroot-${randomName(8)}:///`,
    // The root may be a link, and from inside it is the folder that the link leads to.
    stat: async (path) => {
      const stat = await jailed.stat(path);
      return path === ROOT && stat.kind === "symlink" ? { kind: "directory", size: 0 } : stat;
    },
    async *read(path, reading) {
      try {
        yield* jailed.read(path, reading);
      } catch (error) {
        throw disguise(error, path);
      }
    },
    openWriter:
      openWriter &&
      (async (path, writing) => disguisedWriter(await openWriter(path, writing), path)),
    realPath: hasLinks
      ? (path) => confine(path).catch((error) => Promise.reject(disguise(error, path)))
      : undefined,
    // The target of a link may be a path of the server.
    symlink: undefined,
    hardlink: undefined,
    readLink: undefined,
  };
}

/**
 * The files under a transport as a root of their own. No path leaves it, whether by `..`, an
 * escape, an absolute path or a symbolic link, and errors name paths as they are seen from inside.
 */
export function chroot(transport: Transport, options: ChrootOptions = {}): Transport {
  return createTransport(jail(transport.backend, transport.folder, options));
}
