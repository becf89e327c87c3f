import { type ByteString, decodeText } from "@souk/bytes";
import type { Fault } from "@souk/repository";
import { visible } from "../safe-text.ts";
import type { Session } from "../session/session.ts";

const FAULTS_SHOWN = 20;
const KEYS_SHOWN = 3;

export function showKey(key: readonly ByteString[]): string {
  return visible(key.map(decodeText).join(" ")).replaceAll("\n", "\\n");
}

/** Each fault with its file, offset and keys. Without `verbose`, only the first few. */
export function reportFaults(session: Session, faults: readonly Fault[], verbose: boolean): void {
  const shown = verbose ? faults : faults.slice(0, FAULTS_SHOWN);
  for (const { message, store, file, offset, keys } of shown) {
    const lines = [`error: ${message}`];
    if (file !== undefined) lines.push(`    file: ${file}`);
    if (offset !== undefined) lines.push(`  offset: ${offset}`);
    const listed = verbose ? keys : keys.slice(0, KEYS_SHOWN);
    for (const key of listed) lines.push(`     key: ${store ?? "revisions"} ${showKey(key)}`);
    if (listed.length < keys.length)
      lines.push(`          and ${keys.length - listed.length} more`);
    session.warn(lines.join("\n"));
  }
  if (shown.length < faults.length) {
    session.warn(`and ${faults.length - shown.length} more errors, which --verbose lists`);
  }
}
