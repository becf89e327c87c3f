import { SoukError } from "@souk/bytes";
import type { BranchHooks, TipChange } from "@souk/repository";
import { checkAppends } from "./access/append-only.ts";
import { displayPath } from "./client-paths.ts";
import type { ServedTipChange } from "./server-options.ts";
import type { Visit } from "./visit.ts";

function served(change: TipChange): ServedTipChange {
  return { ...change, path: displayPath(change.branch.url) };
}

/** The operator's hooks and the rule against rewriting, as the branches of one request run them. */
export function branchHooks(visit: Visit): BranchHooks {
  const { appendOnly, hooks } = visit.site.options;
  return {
    async beforeTipChange(change) {
      if (appendOnly) await checkAppends(change, visit);
      try {
        await hooks?.beforeTipChange?.(served(change), visit);
      } catch (cause) {
        // What the system says may name files of the server.
        const isWorded = cause instanceof Error && !("syscall" in cause);
        const reason = isWorded ? cause.message : "a hook failed";
        throw new SoukError("TipChangeRejected", reason, { reason }, { cause });
      }
    },
    async afterTipChange(change) {
      try {
        await hooks?.afterTipChange?.(served(change), visit);
      } catch (error) {
        visit.warn(`the hook after a change of ${served(change).path} failed`, error);
      }
    },
  };
}
