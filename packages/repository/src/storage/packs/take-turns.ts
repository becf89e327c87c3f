import type { PackSite } from "./pack-layout.ts";

/**
 * Runs `work` after the other work of its kind on this repository, among those who share the cache.
 * It only spares them from polling and from doing the same work twice: the lock is what excludes.
 */
export function inTurn<T>(
  site: PackSite,
  kind: "names" | "repack",
  work: () => Promise<T>,
): Promise<T> {
  const key = `turn ${kind} ${site.transport.url}`;
  const result = (site.cache.get<Promise<void>>(key) ?? Promise.resolve()).then(work);
  const ended = (): void => {};
  site.cache.set(key, result.then(ended, ended), 100);
  return result;
}
