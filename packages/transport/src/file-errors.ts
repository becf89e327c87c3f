import { isSoukError, SoukError } from "@souk/bytes";

declare module "@souk/bytes" {
  interface ErrorData {
    /** The disk or the quota is full. */
    DiskFull: { path: string };
    /** The process or the system can open no more files. */
    OutOfHandles: { path: string };
    /** The server says that it is busy or failing, and may do better later. */
    Unavailable: { path: string; reason?: string };
    /** The storage failed in some other way. It says nothing of whether the file exists. */
    StorageFailed: { path: string; reason?: string };
  }
}

const PHRASES = {
  NoSuchFile: "no such file",
  FileExists: "file exists",
  DirectoryNotEmpty: "folder is not empty",
  NotADirectory: "not a folder",
  ReadError: "not a readable file",
  PermissionDenied: "permission denied",
  DiskFull: "no space left",
  OutOfHandles: "too many open files",
  Unavailable: "the server is failing",
  StorageFailed: "storage failed",
} as const;

/** The codes of the errors that are about one file. */
export type FileErrorCode = keyof typeof PHRASES;

/** An error about the file at `path`, which is escaped or a URL. `reason` must name no path. */
export function fileError(code: FileErrorCode, path: string, reason?: string): SoukError {
  const message = `${PHRASES[code]}: ${path}${reason ? ` (${reason})` : ""}`;
  return new SoukError(code, message, reason ? { path, reason } : { path });
}

export function isFileError(
  error: unknown,
): error is SoukError<FileErrorCode> & { data: { reason?: string } } {
  return isSoukError(error) && error.code in PHRASES;
}

export function shortRead(path: string, offset: number, length: number, actual: number): SoukError {
  const message = `${path} has only ${actual} of the ${length} bytes wanted at offset ${offset}`;
  return new SoukError("ShortRead", message, { path, offset, length, actual });
}

export function notSupported(operation: string, url: string): SoukError {
  return new SoukError("NotSupported", `${url} does not support ${operation}`, { operation });
}
