import type { Scheme } from "@souk/transport";

/** The AWS SDK takes long to load, so only an `s3://` URL loads it. */
export function lazyS3Scheme(cacheBytes?: number): Scheme {
  return async (url, options) => {
    // The SDK is bundled, so what its later releases will need is no news for the user.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
    const { s3Scheme } = await import("@souk/transport-s3");
    // Stores other than Amazon's seldom have a host name for each bucket.
    const forcePathStyle = Boolean(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL);
    return s3Scheme({ cacheBytes, client: { forcePathStyle } })(url, options);
  };
}
