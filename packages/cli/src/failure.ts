import { isSoukError } from "@souk/bytes";
import { safeMessage } from "./safe-text.ts";

/** One line for what went wrong on purpose or in the system, and a stack trace for a bug. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return safeMessage(String(error));
  if (isSoukError(error) || "syscall" in error) return safeMessage(error.message);
  return safeMessage(`internal error: ${error.stack ?? error.message}`);
}
