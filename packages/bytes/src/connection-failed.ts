import { SoukError } from "./souk-error.ts";

/** The error for a server that could not be reached, by a medium or by a transport. */
export function connectionFailed(url: string, reason: string, cause?: unknown): SoukError {
  const message = `cannot connect to ${url}: ${reason}`;
  return new SoukError("ConnectionFailed", message, { url }, { cause });
}
