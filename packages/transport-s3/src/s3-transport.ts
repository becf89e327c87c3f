import { SoukError } from "@souk/bytes";
import {
  createTransport,
  formatUrl,
  type Scheme,
  type Transport,
  withoutPassword,
} from "@souk/transport";
import type { S3Options } from "./options.ts";
import { S3Backend } from "./s3-backend.ts";

/** The root of a bucket; `clone` gives a prefix. Nothing is sent until it is used. */
export function s3Transport(bucket: string, options: S3Options = {}): Transport {
  if (!/^[\w.-]{1,255}$/.test(bucket)) throw invalidUrl(`s3://${bucket}/`);
  return createTransport(new S3Backend(bucket, options));
}

/** For `openTransport(url, { schemes: { s3: s3Scheme() } })`. */
export function s3Scheme(options: S3Options = {}): Scheme {
  return (url) => {
    if (url.user !== undefined || url.port !== undefined)
      throw invalidUrl(withoutPassword(formatUrl(url)));
    return s3Transport(url.host, options);
  };
}

function invalidUrl(url: string): SoukError {
  const advice =
    "write s3://BUCKET/PREFIX, and give credentials and an endpoint in the AWS_* variables";
  return new SoukError("InvalidUrl", `invalid URL ${url}: ${advice}`, { url });
}
