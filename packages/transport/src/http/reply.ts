import type { SoukError } from "@souk/bytes";
import type { Dispatcher } from "undici";
import { type FileErrorCode, fileError } from "../file-errors.ts";

/** A body this small is read to its end, so that its connection can be used again. */
const DRAINED_BYTES = 64 << 10;

const CODES: Readonly<Record<number, FileErrorCode>> = {
  401: "PermissionDenied",
  403: "PermissionDenied",
  404: "NoSuchFile",
  405: "PermissionDenied",
  407: "PermissionDenied",
  408: "Unavailable",
  410: "NoSuchFile",
  423: "PermissionDenied",
  429: "Unavailable",
  501: "StorageFailed",
  507: "DiskFull",
};
const HINTS: Readonly<Record<number, string>> = {
  401: ": a valid user name and password are needed",
  407: ": the proxy needs a valid user name and password",
};

/** An HTTP reply. Its body must be read or discarded. */
export class Reply {
  readonly status: number;

  constructor(
    /** Where it came from, after redirects. */
    readonly url: URL,
    private readonly data: Dispatcher.ResponseData,
    private readonly translate: (error: unknown) => unknown,
  ) {
    this.status = data.statusCode;
    // Whoever reads the body meets its errors there.
    data.body.on("error", () => {});
  }

  get ok(): boolean {
    return this.status >= 200 && this.status < 300;
  }

  header(name: string): string | undefined {
    return [this.data.headers[name] ?? []].flat().join(", ") || undefined;
  }

  get length(): number | undefined {
    const length = this.header("content-length");
    return length === undefined ? undefined : Number(length);
  }

  async *body(): AsyncIterable<Uint8Array> {
    try {
      yield* this.data.body;
    } catch (error) {
      throw this.translate(error);
    }
  }

  async discard(): Promise<void> {
    await this.data.body.dump({ limit: DRAINED_BYTES }).catch(() => {});
  }

  /** The error that this status means for the file at `url`. */
  failure(url: string): SoukError {
    const code = CODES[this.status] ?? (this.status >= 500 ? "Unavailable" : "StorageFailed");
    return fileError(
      code,
      url,
      code === "NoSuchFile" ? undefined : `HTTP ${this.status}${HINTS[this.status] ?? ""}`,
    );
  }
}
