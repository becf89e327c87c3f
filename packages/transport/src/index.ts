export type {
  ByteRange,
  FileStat,
  FileWriter,
  ReadOptions,
  Transport,
  TransportCapabilities,
  WriteOptions,
} from "./transport.ts";
