import { once } from "node:events";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { TLSSocket } from "node:tls";
import { type ByteString, type Chunks, hasCode, unlessCode } from "@souk/bytes";
import { type Client, FileInfo, FTPError } from "basic-ftp";
import type { Backend } from "../backend.ts";
import { appendByRewriting } from "../derived/files.ts";
import { fileError } from "../file-errors.ts";
import { type Attempt, diagnose, diagnoseRename } from "../network/diagnosis.ts";
import { retrying } from "../network/failures.ts";
import type { NetworkOptions } from "../network/options.ts";
import { Spool } from "../network/spool.ts";
import type { ByteRange, FileStat, ReadOptions, WriteOptions } from "../transport.ts";
import { type ParsedUrl, urlOf } from "../urls/url.ts";
import { ControlConnection, replied } from "./control-connection.ts";
import { download, type Extent, RangeDownloads } from "./downloads.ts";
import { namesInListing } from "./listing.ts";

/** How long the size of a file must stand still before a broken upload counts as over. */
const SETTLING_MILLISECONDS = 200;
const MOST_REFUSALS = 5;
const UNKNOWN_COMMAND = [500, 502, 504];

function streamOf({ ftp }: Client, spool: Spool, start = 0): Readable {
  async function* chunks(): AsyncIterable<Uint8Array> {
    // On a resumed TLS session basic-ftp starts early, and an empty file would cut the handshake.
    const socket = ftp.dataSocket;
    if (socket instanceof TLSSocket && !socket.authorized) await once(socket, "secureConnect");
    yield* spool.chunks(start);
  }
  return Readable.from(chunks(), { objectMode: false });
}

/** The files of an FTP server. */
export class FtpBackend implements Backend {
  readonly url: string;
  readonly capabilities = { anyName: false };
  readonly #options: NetworkOptions;
  readonly #connection: ControlConnection;
  readonly #ranges: RangeDownloads;
  #hasAppend = true;

  constructor(server: ParsedUrl, options: NetworkOptions) {
    this.#options = options;
    this.#connection = new ControlConnection(server, options);
    this.#ranges = new RangeDownloads(this.#connection);
    this.url = this.#connection.url;
  }

  stat(path: ByteString): Promise<FileStat> {
    const look = (): Promise<FileStat | undefined> =>
      this.#connection.use([path], async ({ client }, name) => {
        const absent = (error: unknown): undefined => {
          if (replied(error, 550)) return undefined;
          throw error;
        };
        // Some servers give a size for a folder, so CWD is what tells.
        if (await client.cd(name).catch(absent)) return { kind: "directory", size: 0 };
        const size = await client.size(name).catch(absent);
        return size === undefined ? undefined : { kind: "file", size };
      });
    return retrying(this.#options, look).then(
      (found) => found ?? Promise.reject(fileError("NoSuchFile", urlOf(this, path))),
    );
  }

  async get(path: ByteString, options: ReadOptions & { limit: number }): Promise<Uint8Array> {
    const spool = await this.#download(path, options);
    try {
      return spool.read(0, spool.length);
    } finally {
      spool.close();
    }
  }

  async *read(
    path: ByteString,
    { range, signal }: ReadOptions & { range?: ByteRange },
  ): AsyncIterable<Uint8Array> {
    if (range) return yield* await this.readRanges(path, [range], { signal });
    const spool = await this.#download(path, { signal });
    try {
      yield* spool.chunks();
    } finally {
      spool.close();
    }
  }

  readRanges(
    path: ByteString,
    ranges: readonly ByteRange[],
    { signal }: ReadOptions,
  ): Promise<Uint8Array[]> {
    return this.#explained(
      "read",
      path,
      retrying(this.#options, () => this.#ranges.read(path, ranges, signal), signal),
    );
  }

  list(path: ByteString): Promise<ByteString[]> {
    const list = (): Promise<ByteString[]> =>
      this.#connection.use([path], async ({ client, hasMlsd }, name) => {
        // From inside the folder, since servers take an argument for a pattern or for options.
        await client.cd(name);
        client.availableListCommands = hasMlsd ? ["MLSD"] : ["NLST -a", "NLST"];
        client.parseList = (listing) =>
          namesInListing(listing, hasMlsd).map((one) => new FileInfo(one));
        const entries = await client.list().catch((error: unknown) => {
          if (replied(error, 450, 550) && /no files/i.test(String(error))) return [];
          throw error;
        });
        return entries.map((entry) => entry.name as ByteString);
      });
    return this.#explained("list", path, retrying(this.#options, list));
  }

  async write(path: ByteString, content: Chunks, { mode }: WriteOptions): Promise<void> {
    this.#ranges.forget(path);
    await Spool.during(content, (spool) => {
      const upload = (): Promise<unknown> =>
        this.#connection.use([path], ({ client }, name) =>
          client.uploadFrom(streamOf(client, spool), name),
        );
      return this.#explained("write", path, retrying(this.#options, upload));
    });
    await this.#chmod(path, mode);
  }

  append(path: ByteString, content: Chunks, options: WriteOptions): Promise<number> {
    return Spool.during(content, async (spool) => {
      const before = this.#hasAppend
        ? await this.#explained("write", path, this.#append(path, spool))
        : undefined;
      if (before === undefined) return appendByRewriting(this, path, spool.chunks(), options);
      await this.#chmod(path, options.mode);
      return before;
    });
  }

  async mkdir(path: ByteString, { mode }: WriteOptions): Promise<void> {
    await this.#command("create", "MKD", path);
    await this.#chmod(path, mode);
  }

  async rename(from: ByteString, to: ByteString): Promise<void> {
    this.#ranges.forget(to);
    await this.#connection
      .use([from, to], ({ client }, source, target) => client.rename(source, target))
      .catch((error: unknown) => {
        if (!hasCode(error, "PermissionDenied", "Unavailable")) throw error;
        return diagnoseRename(this, from, to, error);
      });
  }

  delete(path: ByteString): Promise<void> {
    return this.#command("delete", "DELE", path);
  }

  rmdir(path: ByteString): Promise<void> {
    return this.#command("rmdir", "RMD", path);
  }

  async disconnect(): Promise<void> {
    this.#ranges.clear();
    await this.#connection.close();
  }

  #explained<T>(attempt: Attempt, path: ByteString, work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => {
      return this.#isRefusal(error, path)
        ? diagnose(this, attempt, path, error)
        : Promise.reject(error);
    });
  }

  async #download(path: ByteString, extent: Extent): Promise<Spool> {
    const fetch = (): Promise<Spool> => download(this.#connection, path, extent);
    // A refused file that turns out to exist may have come since, as that of a busy lock does.
    for (let refusals = 0; ; refusals++) {
      try {
        return await this.#explained("read", path, retrying(this.#options, fetch, extent.signal));
      } catch (error) {
        if (!this.#isRefusal(error, path) || refusals === MOST_REFUSALS) throw error;
      }
    }
  }

  /** Of the file, and not of the login. */
  #isRefusal(error: unknown, path: ByteString): boolean {
    return hasCode(error, "PermissionDenied") && error.data.path === urlOf(this, path);
  }

  async #command(attempt: Attempt, verb: string, path: ByteString): Promise<void> {
    await this.#explained(
      attempt,
      path,
      this.#connection.use([path], ({ client }, name) => client.send(`${verb} ${name}`)),
    );
  }

  /** Best effort: many servers lack the command, or forbid it. */
  async #chmod(path: ByteString, mode: number | undefined): Promise<void> {
    if (mode === undefined) return;
    await this.#connection.use([path], ({ client }, name) =>
      client.sendIgnoringError(`SITE CHMOD ${mode.toString(8)} ${name}`),
    );
  }

  async #sizeOf(path: ByteString): Promise<number> {
    return (await unlessCode(this.stat(path), "NoSuchFile"))?.size ?? 0;
  }

  /** The server may still be storing what it received of an upload that broke off. */
  async #settledSizeOf(path: ByteString): Promise<number> {
    for (let size = await this.#sizeOf(path), round = 0; round < 50; round++) {
      await sleep(SETTLING_MILLISECONDS);
      const [earlier, now] = [size, await this.#sizeOf(path)];
      if (now === earlier) return now;
      size = now;
    }
    throw fileError("StorageFailed", urlOf(this, path), "it keeps growing");
  }

  /** Gives the old length, or `undefined` where the server has no APPE. */
  async #append(path: ByteString, spool: Spool): Promise<number | undefined> {
    this.#ranges.forget(path);
    const before = await this.#sizeOf(path);
    const unexpected = (size: number): Error =>
      fileError(
        "StorageFailed",
        urlOf(this, path),
        `it has ${size} bytes after ${spool.length} were added to ${before}`,
      );
    await retrying(this.#options, async (attempt) => {
      const arrived = attempt === 0 ? 0 : (await this.#settledSizeOf(path)) - before;
      if (arrived < 0 || arrived > spool.length) throw unexpected(before + arrived);
      await this.#connection.use([path], ({ client }, name) =>
        client.appendFrom(streamOf(client, spool, arrived), name).catch((error: unknown) => {
          // ProFTPD, as it is shipped, answers "451 Append/Restart not permitted".
          const isForbidden =
            error instanceof FTPError && /^451 .*append.*not permitted/i.test(error.message);
          if (!isForbidden && !replied(error, ...UNKNOWN_COMMAND)) throw error;
          this.#hasAppend = false;
        }),
      );
    });
    if (!this.#hasAppend) return undefined;
    const size = await this.#sizeOf(path);
    if (size !== before + spool.length) throw unexpected(size);
    return before;
  }
}
