import type { HeadObjectCommandOutput } from "@aws-sdk/client-s3";
import { collectBytes, unlessCode } from "@souk/bytes";
import { type ByteRange, fileError } from "@souk/transport";
import type { Bucket } from "./bucket.ts";
import { statusOf } from "./failures.ts";

/** Requests are read to their end at once, so that a slow reader holds no connection. */
export const LARGEST_READ = 4 << 20;
/** In the name of what the probe writes, which listings leave out. */
export const PROBE_MARK = ".souk-probe-";

export interface ObjectInfo {
  readonly size: number;
  /** Without its quotes, which Ceph does not accept in `If-Match`. */
  readonly etag: string;
  readonly modified: number | undefined;
  readonly metadata: Readonly<Record<string, string>>;
}

export interface ObjectPiece {
  readonly bytes: Uint8Array;
  /** Undefined where the range starts past the end. */
  readonly info: ObjectInfo | undefined;
}

export function unquoted(etag: string | undefined): string {
  return etag?.replaceAll('"', "") ?? "";
}

function infoOf(reply: HeadObjectCommandOutput): ObjectInfo {
  return {
    size: Number(reply.ContentRange?.split("/")[1] ?? reply.ContentLength ?? 0),
    etag: unquoted(reply.ETag),
    modified: reply.LastModified?.getTime(),
    metadata: reply.Metadata ?? {},
  };
}

export function headObject(bucket: Bucket, key: string): Promise<ObjectInfo | undefined> {
  return unlessCode(
    bucket.send(key, async (s3, target) => infoOf(await s3.headObject(target))),
    "NoSuchFile",
  );
}

/** As much of a range as the object holds, in one request. */
export function getRange(
  bucket: Bucket,
  key: string,
  { offset, length }: ByteRange,
  abortSignal?: AbortSignal,
): Promise<ObjectPiece> {
  const Range = `bytes=${offset}-${offset + length - 1}`;
  return bucket.send(
    key,
    async (s3, target) => {
      try {
        const reply = await s3.getObject({ ...target, Range }, { abortSignal });
        const bytes = await collectBytes(
          reply.Body as AsyncIterable<Uint8Array>,
          length,
          "the size of a reply to a range request",
        );
        if (offset === 0 || reply.ContentRange?.startsWith(`bytes ${offset}-`))
          return { bytes, info: infoOf(reply) };
        throw fileError("StorageFailed", bucket.urlOf(key), "the object store ignores ranges");
      } catch (error) {
        if (statusOf(error) === 416) return { bytes: new Uint8Array(0), info: undefined };
        throw error;
      }
    },
    abortSignal,
  );
}

export function changedWhileRead(bucket: Bucket, key: string): Error {
  return fileError("StorageFailed", bucket.urlOf(key), "it was replaced while it was being read");
}

/** An object, or as much of a range as it holds, in pieces that are all of one version. */
export async function* readObject(
  bucket: Bucket,
  key: string,
  range: ByteRange | undefined,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  let end = range ? range.offset + range.length : Number.MAX_SAFE_INTEGER;
  let etag: string | undefined;
  for (let offset = range?.offset ?? 0; offset < end; offset += LARGEST_READ) {
    const { bytes, info } = await getRange(
      bucket,
      key,
      { offset, length: Math.min(LARGEST_READ, end - offset) },
      signal,
    );
    if (etag !== undefined && etag !== info?.etag) throw changedWhileRead(bucket, key);
    etag = info?.etag;
    end = Math.min(end, info?.size ?? 0);
    if (bytes.length > 0) yield bytes;
  }
}

export function folderKey(key: string): string {
  return key === "" ? "" : `${key}/`;
}

/**
 * What follows a folder's prefix in each key below it; a folder's own marker gives "". With
 * `shallow`, all that is below a subfolder is one name, which ends with a slash.
 */
export async function listBelow(
  bucket: Bucket,
  folder: string,
  options: { readonly shallow?: boolean; readonly enough?: number } = {},
): Promise<string[]> {
  const { shallow, enough = Number.POSITIVE_INFINITY } = options;
  const Prefix = folderKey(folder);
  const names: string[] = [];
  let ContinuationToken: string | undefined;
  do {
    const request = {
      Prefix,
      ContinuationToken,
      Delimiter: shallow ? "/" : undefined,
      MaxKeys: Math.min(enough, 1000),
    };
    const page = await bucket.send(folder, (s3, { Bucket }) =>
      s3.listObjectsV2({ Bucket, ...request }),
    );
    const keys = [
      ...(page.Contents ?? []).map(({ Key }) => Key),
      ...(page.CommonPrefixes ?? []).map((common) => common.Prefix),
    ];
    for (const key of keys)
      if (key !== undefined && !key.includes(PROBE_MARK)) names.push(key.slice(Prefix.length));
    ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
  } while (ContinuationToken && names.length < enough);
  return names;
}
