import { SoukError } from "@souk/bytes";
import { withoutPassword } from "../urls/url.ts";

function shellWord(text: string): string {
  return /^[\w%+,./:=@~-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The error for a lock that somebody else holds, with the command that breaks it. */
export function lockContention(url: string, holder?: string): SoukError {
  const lock = withoutPassword(url);
  const message =
    `${lock} is locked${holder ? ` by ${holder}` : ""}. ` +
    `If you are sure that it is no longer in use, run: souk break-lock ${shellWord(lock)}`;
  return new SoukError("LockContention", message, { lock, holder });
}
