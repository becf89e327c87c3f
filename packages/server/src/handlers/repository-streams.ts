import { byteString, quoteBytes, SoukError } from "@souk/bytes";
import { linesBody, missingKeysBody, textKeysBody, type Verbs } from "@souk/protocol";
import type { LocalRepository, MissingKey } from "@souk/repository";
import { decodeSearch, encodeStream, findRepositoryFormat } from "@souk/repository/internal";
import type { Reply, Request } from "../registry.ts";
import { deflatedFiles, deflatedRevisions } from "../replies/deflated-texts.ts";
import { inventoryDeltas } from "../replies/inventory-deltas.ts";
import type { Visit } from "../visit.ts";
import { handlers, OK } from "./built-in.ts";

type Fetch = Verbs["Repository.get_stream"];

async function fetch(
  repository: LocalRepository,
  { targetFormat, body: search }: Request<Fetch>,
  { site, signal }: Visit,
): Promise<Reply<Fetch>> {
  const target = findRepositoryFormat(targetFormat);
  const body = await site.replies.stream(
    repository,
    ["get_stream", targetFormat, search],
    async () =>
      site.fetches.stream(
        encodeStream(await repository.stream(decodeSearch(search), target, { signal })),
        signal,
      ),
  );
  return { ...OK, body };
}

function missingKeysIn(body: Uint8Array, { stores }: LocalRepository): MissingKey[] {
  return missingKeysBody.decode(body).map(([store, id]) => {
    if (Object.hasOwn(stores, store)) return [store as MissingKey[0], id];
    throw new SoukError("InvalidArgument", `there is no store ${quoteBytes(store)}`, {});
  });
}

export const REPOSITORY_STREAMS = handlers({
  async "Repository.get_stream"(request, visit) {
    const repository = await visit.repository(request.path);
    const [source, target] = [repository.format, findRepositoryFormat(request.targetFormat)];
    // A client this old cannot read inventory deltas, but can fetch through file verbs.
    if (source.layout === "groupcompress" && target.layout !== source.layout) {
      const verb = byteString("Repository.get_stream");
      throw new SoukError("UnknownVerb", `${verb} cannot convert from this format`, { verb });
    }
    return fetch(repository, request, visit);
  },
  async "Repository.get_stream_1.19"(request, visit) {
    return fetch(await visit.repository(request.path), request, visit);
  },
  async "Repository.get_stream_for_missing_keys"({ path, targetFormat, body }, visit) {
    const repository = await visit.repository(path);
    const [target, keys] = [findRepositoryFormat(targetFormat), missingKeysIn(body, repository)];
    const stream = await repository.streamMissingKeys(keys, target, { signal: visit.signal });
    return { ...OK, body: encodeStream(stream) };
  },

  async "Repository.iter_revisions"({ path, body: ids }, visit) {
    const repository = await visit.repository(path);
    const body = await visit.site.replies.stream(repository, ["iter_revisions", ids], () =>
      deflatedRevisions(repository.stores.revisions, linesBody.decode(ids), visit.signal),
    );
    return { ...OK, serializer: byteString(repository.format.serializer), body };
  },
  async "Repository.iter_files_bytes"({ path, body: keys }, visit) {
    const repository = await visit.repository(path);
    const body = await visit.site.replies.stream(repository, ["iter_files_bytes", keys], () =>
      deflatedFiles(repository.stores.texts, textKeysBody.decode(keys), visit.signal),
    );
    return { ...OK, body };
  },
  async "VersionedFileRepository.get_inventories"({ path, ordering, body: ids }, visit) {
    const repository = await visit.repository(path);
    const question = ["get_inventories", ordering, ids];
    const body = await visit.site.replies.stream(repository, question, async () =>
      encodeStream(
        await inventoryDeltas(repository, linesBody.decode(ids), ordering, visit.signal),
      ),
    );
    return { ...OK, body };
  },
});
