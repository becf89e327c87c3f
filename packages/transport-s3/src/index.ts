export type { S3Options } from "./options.ts";
export { s3Scheme, s3Transport } from "./s3-transport.ts";
