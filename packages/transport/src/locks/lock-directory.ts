import { hostname, userInfo } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { type ByteString, byteString, hasCode, SoukError, unlessCode } from "@souk/bytes";
import { isFileError } from "../file-errors.ts";
import { randomName } from "../random-name.ts";
import type { Transport } from "../transport.ts";
import { withoutPassword } from "../urls/url.ts";
import { lockContention } from "./lock-contention.ts";
import { describeHolder, type LockHolder, parseHolder, serializeHolder } from "./lock-holder.ts";

declare module "@souk/bytes" {
  interface ErrorData {
    LockNotHeld: { lock: string };
    /** Somebody broke the lock while we held it. */
    LockBroken: { lock: string };
  }
}

/** How a lock names its holders and makes its files. */
export interface LockOptions {
  /** Who is named as the holder. The default is the login name. */
  readonly user?: string;
  /** What errors name, and tell people to give to `souk break-lock`: the URL above `.bzr`. */
  readonly displayUrl?: string;
  readonly fileMode?: number;
  readonly directoryMode?: number;
}

/** How a lock is taken, and how long to wait for it. */
export interface AcquireOptions {
  /** Takes over the lock that is held under this token, or fails with `TokenMismatch`. */
  readonly token?: ByteString;
  /** Milliseconds to wait for another holder. The default is not to wait. */
  readonly timeout?: number;
  /** Called once for each holder that is waited for. */
  readonly onWait?: (holder: LockHolder) => void;
  readonly signal?: AbortSignal;
}

const LARGEST_INFO = 64 << 10;
const LONGEST_PAUSE = 1000;
/** How often a rename may fail with no holder to be seen, who may just have left. */
const BLIND_ATTEMPTS = 5;

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    return "unknown";
  }
}

/**
 * Bazaar's lock, which works on any writable transport. It is taken by renaming a folder that holds
 * an `info` file to `held`, so it outlives its process, and only `breakLock` takes it away.
 */
export class LockDirectory {
  readonly #folder: Transport;
  readonly #options: LockOptions;
  #token: ByteString | undefined;

  constructor(transport: Transport, path = "lock", options: LockOptions = {}) {
    this.#folder = transport.clone(path);
    this.#options = options;
  }

  /** The token, while this object holds the lock. */
  get token(): ByteString | undefined {
    return this.#token;
  }

  get #url(): string {
    return withoutPassword(
      this.#options.displayUrl ?? this.#folder.url.replace(/\.bzr\/(?!.*\/\.bzr\/).*$/, ""),
    );
  }

  /** Makes the lock's folder, unless it is there. `acquire` does so too. */
  async create(): Promise<void> {
    await unlessCode(this.#folder.mkdir("", { mode: this.#options.directoryMode }), "FileExists");
  }

  /** Who holds the lock now, if anybody does. */
  peek(): Promise<LockHolder | undefined> {
    return this.#holderIn("held");
  }

  /** Takes the lock and returns its token, or fails with `LockContention` or `LockFailed`. */
  async acquire(options: AcquireOptions = {}): Promise<ByteString> {
    if (options.token === undefined) this.#token = await this.#take(options);
    else {
      await this.validateToken(options.token);
      this.#token = options.token;
    }
    return this.#token;
  }

  /** Fails with `TokenMismatch` unless the lock is held under this token. */
  async validateToken(given: ByteString): Promise<void> {
    const held = (await this.peek())?.token;
    if (held === given) return;
    const message = `the lock of ${this.#url} is not held under the token that was given`;
    throw new SoukError("TokenMismatch", message, { given, held });
  }

  /** Fails with `LockBroken` unless the lock that this object took is still in place. */
  async confirm(): Promise<void> {
    const lock = this.#url;
    const token = this.#token;
    if (!token) throw new SoukError("LockNotHeld", `the lock of ${lock} is not held`, { lock });
    if ((await this.peek())?.token === token) return;
    this.#token = undefined;
    throw new SoukError("LockBroken", `the lock of ${lock} was broken while in use`, { lock });
  }

  /** Gives the lock up, however it was acquired. */
  async release(): Promise<void> {
    await this.confirm();
    const leaving = `releasing.${randomName(20)}.tmp`;
    await this.#folder.rename("held", leaving);
    this.#token = undefined;
    await this.#discard(leaving);
  }

  /**
   * Takes the lock away, and returns who held it. Given the `expected` holder, from `peek`, it
   * fails with `LockContention` rather than break the lock of somebody who came later.
   */
  async breakLock(expected?: LockHolder): Promise<LockHolder | undefined> {
    const holder = await this.peek();
    if (!holder && !(await this.#folder.has("held"))) return undefined;
    if (expected && holder?.token !== expected.token) throw this.#contention(holder ?? {});
    const broken = `broken.${randomName(20)}.tmp`;
    await this.#folder.rename("held", broken);
    const removed = await this.#holderIn(broken);
    if (removed?.token !== holder?.token) {
      await this.#folder.rename(broken, "held");
      throw this.#contention(removed ?? {});
    }
    await this.#discard(broken);
    return holder ?? {};
  }

  async #holderIn(folder: string): Promise<LockHolder | undefined> {
    try {
      return parseHolder(await this.#folder.get(`${folder}/info`, { limit: LARGEST_INFO }));
    } catch (error) {
      if (hasCode(error, "NoSuchFile")) return undefined;
      if (hasCode(error, "LimitExceeded")) return {};
      throw error;
    }
  }

  async #take(options: AcquireOptions): Promise<ByteString> {
    const token = byteString(randomName(20));
    const pending = `${randomName(10)}.tmp`;
    try {
      await this.#prepare(pending, token);
      await this.#contend(pending, token, options);
      return token;
    } catch (error) {
      if (!hasCode(error, "ReadOnly", "TimedOut")) await this.#discard(pending);
      if (!isFileError(error) && !hasCode(error, "ReadOnly")) throw error;
      const data = { lock: this.#url, reason: error.message };
      const message = `cannot lock ${data.lock}: ${data.reason}`;
      throw new SoukError("LockFailed", message, data, { cause: error });
    }
  }

  async #prepare(pending: string, token: ByteString): Promise<void> {
    const { user = loginName(), fileMode, directoryMode } = this.#options;
    try {
      await this.#folder.mkdir(pending, { mode: directoryMode });
    } catch (error) {
      if (!isFileError(error)) throw error;
      // Git and many archivers drop empty folders, and not every server says what is missing.
      await this.create();
      await this.#folder.mkdir(pending, { mode: directoryMode });
    }
    const startTime = Math.floor(Date.now() / 1000);
    const info = serializeHolder({
      token,
      user,
      hostname: hostname(),
      pid: process.pid,
      startTime,
    });
    await this.#folder.putNonAtomic(`${pending}/info`, info, { mode: fileMode });
  }

  async #contend(pending: string, token: ByteString, options: AcquireOptions): Promise<void> {
    const deadline = Date.now() + (options.timeout ?? 0);
    let awaited: LockHolder | undefined;
    for (let pause = 5, blind = 0; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE)) {
      options.signal?.throwIfAborted();
      const failure = await this.#folder.rename(pending, "held").catch((error: unknown) => error);
      // Only reading back tells: a reply may be lost, and some servers move a folder into `held`.
      const holder = await this.peek();
      if (holder?.token === token) return;
      if (failure === undefined) {
        await this.#discard(`held/${pending}`);
        await this.#prepare(pending, token);
      }
      if (!holder) {
        if (++blind < BLIND_ATTEMPTS) continue;
        if (failure && !hasCode(failure, "FileExists", "DirectoryNotEmpty")) throw failure;
      }
      const left = deadline - Date.now();
      if (left <= 0) throw this.#contention(holder ?? {});
      if (holder && (!awaited || awaited.token !== holder.token)) options.onWait?.(holder);
      awaited = holder ?? awaited;
      if (holder) blind = 0;
      await sleep(Math.min(pause * (0.5 + Math.random()), left), undefined, {
        signal: options.signal,
      });
    }
  }

  /** A leftover folder harms nobody, so a failure here must not undo or hide what came before. */
  async #discard(folder: string): Promise<void> {
    try {
      await this.#folder.delete(`${folder}/info`);
      await this.#folder.rmdir(folder);
    } catch {
      await this.#folder.deleteTree(folder).catch(() => {});
    }
  }

  #contention(by: LockHolder): SoukError {
    return lockContention(this.#url, describeHolder(by));
  }
}
