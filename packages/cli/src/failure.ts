import { isSoukError } from "@souk/bytes";

/** One line for what went wrong on purpose or in the system, and a stack trace for a bug. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (isSoukError(error) || "syscall" in error) return error.message;
  return `internal error: ${error.stack ?? error.message}`;
}
