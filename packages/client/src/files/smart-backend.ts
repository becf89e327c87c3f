import {
  type ByteString,
  byteString,
  collectBytes,
  hasCode,
  SoukError,
  unlessCode,
} from "@souk/bytes";
import { rangesBody } from "@souk/protocol";
import {
  type Backend,
  type ByteRange,
  escapePath,
  type FileStat,
  fileError,
  type ReadOptions,
  unescapePath,
  type WriteOptions,
} from "@souk/transport";
import type { SmartClient } from "../calls/smart-client.ts";
import { appendingWriter } from "./appending-writer.ts";

const MAX_FILE_BYTES = 1024 * 1024 * 1024;
const RANGES_PER_CALL = 10_000;
const KINDS: Readonly<Record<number, FileStat["kind"]>> = { 4: "directory", 10: "symlink" };
const FILE_ERRORS = [
  "NoSuchFile",
  "FileExists",
  "DirectoryNotEmpty",
  "NotADirectory",
  "ReadError",
] as const;

/** File access through a smart server. `wirePath` gives what a request calls the file at a URL. */
export function smartBackend(
  client: SmartClient,
  url: string,
  wirePath: (url: string) => string,
): Backend {
  const urlOf = (path: ByteString): string => url + escapePath(path);
  const onWire = (path: ByteString): ByteString => byteString(wirePath(urlOf(path)));

  /** Runs a call about one file, whose errors then name the URL and not the server's own path. */
  async function about<T>(
    path: ByteString,
    call: (args: { path: ByteString }, context: { url: string }) => Promise<T>,
  ): Promise<T> {
    try {
      return await call({ path: onWire(path) }, { url: urlOf(path) });
    } catch (error) {
      if (hasCode(error, "PermissionDenied"))
        throw fileError(error.code, urlOf(path), error.data.reason);
      throw hasCode(error, ...FILE_ERRORS) ? fileError(error.code, urlOf(path)) : error;
    }
  }

  async function stat(path: ByteString): Promise<FileStat> {
    const { size, mode } = await about(path, (at, context) => client.call("stat", at, context));
    return { kind: KINDS[mode >>> 12] ?? "file", size, mode: mode & 0o7777 };
  }

  async function get(
    path: ByteString,
    { signal, limit }: ReadOptions & { limit: number },
  ): Promise<Uint8Array> {
    const limits = { maxBodyBytes: Math.min(limit, MAX_FILE_BYTES) };
    const reply = await about(path, (at, context) =>
      client.call("get", at, { ...context, signal, limits }),
    );
    return reply.body;
  }

  async function readExactly(
    path: ByteString,
    ranges: readonly ByteRange[],
    { signal }: ReadOptions,
  ): Promise<Uint8Array[]> {
    const parts: Uint8Array[] = [];
    for (let first = 0; first < ranges.length; first += RANGES_PER_CALL) {
      const some = ranges.slice(first, first + RANGES_PER_CALL);
      const wanted = some.reduce((sum, { length }) => sum + length, 0);
      const options = { body: rangesBody.encode(some), signal, limits: { maxBodyBytes: wanted } };
      const { body } = await about(path, (at, context) =>
        client.call("readv", at, { ...context, ...options }),
      );
      if (body.length < wanted) throw fileError("StorageFailed", urlOf(path), "the reply is short");
      let end = 0;
      for (const { length } of some) {
        parts.push(body.subarray(end, end + length));
        end += length;
      }
    }
    return parts;
  }

  /** A server refuses all the ranges if one passes the end, so then they are cut to fit. */
  async function readRanges(
    path: ByteString,
    ranges: readonly ByteRange[],
    options: ReadOptions,
  ): Promise<Uint8Array[]> {
    const exact = await unlessCode(readExactly(path, ranges, options), "ShortRead");
    if (exact) return exact;
    const { size } = await stat(path);
    const fitting = ranges
      .filter(({ offset }) => offset < size)
      .map(({ offset, length }) => ({ offset, length: Math.min(length, size - offset) }));
    const parts = await readExactly(path, fitting, options);
    return ranges.map((_, at) => parts[at] ?? new Uint8Array());
  }

  async function append(
    path: ByteString,
    body: Uint8Array,
    { mode }: WriteOptions,
  ): Promise<number> {
    const reply = await about(path, (at, context) =>
      client.call("append", { ...at, mode }, { ...context, body }),
    );
    return reply.oldLength;
  }

  async function write(path: ByteString, body: Uint8Array, { mode }: WriteOptions): Promise<void> {
    await about(path, (at, context) =>
      client.call("put_non_atomic", { ...at, mode, createParent: false }, { ...context, body }),
    );
  }

  const remove = (verb: "delete" | "rmdir") => async (path: ByteString) => {
    await about(path, (at, context) => client.call(verb, at, context));
  };
  const relocate = (verb: "rename" | "move") => async (from: ByteString, to: ByteString) => {
    await about(from, (at, context) => client.call(verb, { ...at, to: onWire(to) }, context));
  };

  return {
    url,
    // Breezy's server mangles names that are not UTF-8.
    capabilities: { modes: true, anyName: false },
    stat,
    get,
    readRanges,
    has: async (path) =>
      (await about(path, (at, context) => client.call("has", at, context))).answer,
    async *read(path, { range, signal }) {
      if (range) yield* await readRanges(path, [range], { signal });
      else yield await get(path, { signal, limit: MAX_FILE_BYTES });
    },
    async list(path) {
      const { names } = await about(path, (at, context) => client.call("list_dir", at, context));
      return names.map((name) => checkedName(unescapePath(name)));
    },
    write: async (path, content, options) => write(path, await collectBytes(content), options),
    append: async (path, content, options) => append(path, await collectBytes(content), options),
    async put(path, content, { mode }) {
      const body = await collectBytes(content);
      await about(path, (at, context) => client.call("put", { ...at, mode }, { ...context, body }));
    },
    async openWriter(path, options) {
      await write(path, new Uint8Array(), options);
      return appendingWriter(
        (body) => append(path, body, options),
        () => remove("delete")(path),
      );
    },
    async mkdir(path, { mode }) {
      await about(path, (at, context) => client.call("mkdir", { ...at, mode }, context));
    },
    rename: relocate("rename"),
    move: relocate("move"),
    delete: remove("delete"),
    rmdir: remove("rmdir"),
    disconnect: () => client.disconnect(),
  };
}

/** A listing must not lead a walk or a copy out of its folder. */
function checkedName(name: ByteString): ByteString {
  if (!/^\.{0,2}$|[/\0]/.test(name)) return name;
  const message = `the server lists ${JSON.stringify(name)}, which is not a name`;
  throw new SoukError("Malformed", message, { format: "listing" });
}
