import { SoukError } from "@souk/bytes";
import { handlers } from "./built-in.ts";

function unsupported(operation: string): never {
  throw new SoukError("NotSupported", `this server cannot make ${operation}`, { operation });
}

export const EXPORTS = handlers({
  "Repository.revision_archive": async () => unsupported("archives"),
  "Repository.tarball": async () => unsupported("archives"),
  get_bundle: async () => unsupported("bundles"),
});
