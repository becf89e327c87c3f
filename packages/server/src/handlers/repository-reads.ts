import { byteString } from "@souk/bytes";
import { annotationsBody, statisticsBody } from "@souk/protocol";
import { noSuchRevision } from "@souk/repository/internal";
import { hasRevision } from "../replies/history-questions.ts";
import { handlers, OK } from "./built-in.ts";

export const REPOSITORY_READS = handlers({
  async "Repository.is_shared"({ path }, visit) {
    return { answer: await (await visit.repository(path)).isShared() };
  },
  async "Repository.make_working_trees"({ path }, visit) {
    return { answer: await (await visit.repository(path)).makesWorkingTrees() };
  },
  async "Repository.get_physical_lock_status"({ path }, visit) {
    return { answer: await (await visit.repository(path)).isLocked() };
  },
  async "VersionedFileRepository.get_serializer_format"({ path }, visit) {
    return { ...OK, serializer: byteString((await visit.repository(path)).format.serializer) };
  },

  async "Repository.has_signature_for_revision_id"({ path, revisionId }, visit) {
    const repository = await visit.repository(path);
    if (!(await hasRevision(repository, revisionId))) throw noSuchRevision(revisionId);
    return { answer: (await repository.signature(revisionId)) !== undefined };
  },
  async "Repository.get_revision_signature_text"({ path, revisionId }, visit) {
    const body = await (await visit.repository(path)).signature(revisionId);
    if (!body) throw noSuchRevision(revisionId);
    return { ...OK, body };
  },

  async "Repository.gather_stats"({ path, revisionId, committers }, visit) {
    const repository = await visit.repository(path);
    const question = ["gather_stats", revisionId, committers];
    const body = await visit.site.replies.bytes(repository, question, async () => {
      const statistics = await repository.statistics(revisionId, { committers });
      return statisticsBody.encode(statistics);
    });
    return { ...OK, body };
  },

  async "Repository.annotate_file_revision"({ path, revisionId, treePath }, visit) {
    const repository = await visit.repository(path);
    const question = ["annotate_file_revision", revisionId, treePath];
    const body = await visit.site.replies.bytes(repository, question, async () =>
      annotationsBody.encode(await repository.annotate(revisionId, treePath)),
    );
    return { ...OK, body };
  },
});
