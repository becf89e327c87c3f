import { type ByteString, hasCode } from "@souk/bytes";
import { archiveTree, type LocalRepository, writeBundle } from "@souk/repository";
import { repositoryTarball } from "@souk/repository/internal";
import type { Visit } from "../visit.ts";
import { handlers, OK } from "./built-in.ts";

/** The repository of the nearest control directory at or above `path`. */
async function repositoryContaining(path: ByteString, visit: Visit): Promise<LocalRepository> {
  for (let at = path; ; ) {
    try {
      return await visit.repository(at);
    } catch (error) {
      const above = at.replace(/[^/]*\/*$/, "") as ByteString;
      if (!hasCode(error, "NotABranch") || above === at) throw error;
      at = above;
    }
  }
}

export const EXPORTS = handlers({
  async "Repository.revision_archive"(request, visit) {
    const { path, revisionId, format, name, root, subdirectory, modified } = request;
    const repository = await visit.repository(path);
    const question = ["revision_archive", revisionId, format, name, root, subdirectory, modified];
    const options = { format, name, root, subdirectory, modified, signal: visit.signal };
    const body = await visit.site.replies.stream(repository, question, () =>
      archiveTree(repository, revisionId, options),
    );
    return { ...OK, body };
  },
  async "Repository.tarball"({ path, compression }, visit) {
    const [repository, { signal, site }] = [await visit.repository(path), visit];
    const body = await site.largeReplies.run(() =>
      repositoryTarball(repository, compression, { signal }),
    );
    return { ...OK, body };
  },
  async get_bundle({ path, revisionId }, visit) {
    const [repository, { signal, site }] = [await repositoryContaining(path, visit), visit];
    return {
      body: await site.largeReplies.run(() => writeBundle(repository, revisionId, { signal })),
    };
  },
});
