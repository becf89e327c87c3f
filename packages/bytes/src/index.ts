export { type Bencoded, type BencodeLimits, bdecode, bencode } from "./bencode.ts";
export {
  type ByteString,
  byteString,
  byteStringOf,
  bytesOf,
  compareByteStrings,
  decodeText,
  encodeText,
  isUtf8,
  quoteBytes,
} from "./byte-string.ts";
export { ChunkQueue } from "./chunk-queue.ts";
export {
  type Chunks,
  checkLimit,
  collectBytes,
  concatBytes,
  equalBytes,
  totalLength,
} from "./chunks.ts";
export type { ErrorData, NoData } from "./error-data.ts";
export {
  type ErrorCode,
  type ErrorWithCode,
  hasCode,
  isSoukError,
  SoukError,
  unlessCode,
} from "./souk-error.ts";
export { TimeSlice } from "./time-slice.ts";
