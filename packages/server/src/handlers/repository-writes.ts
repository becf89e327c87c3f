import { type ByteString, byteString, byteStringOf } from "@souk/bytes";
import { linesBody, missingBasis, reconcileBody, type Verbs } from "@souk/protocol";
import type { LocalRepository } from "@souk/repository";
import { decodeStream } from "@souk/repository/internal";
import type { Reply, Request } from "../registry.ts";
import type { Visit } from "../visit.ts";
import { handlers, OK } from "./built-in.ts";

type Insert = Verbs["Repository.insert_stream_1.19"];

/** Works under the client's lock, which then stays, or else under one that is taken for the while. */
export async function underLock<T>(
  { path, lockToken }: { readonly path: ByteString; readonly lockToken?: ByteString | undefined },
  visit: Visit,
  work: (repository: LocalRepository, token: ByteString | undefined) => Promise<T>,
): Promise<T> {
  const repository = await visit.repository(path);
  const lock = await repository.lockWrite(lockToken);
  try {
    return await work(repository, lock.token);
  } finally {
    if (lockToken === undefined) await lock.release();
  }
}

async function insertStream(request: Request<Insert>, visit: Visit): Promise<Reply<Insert>> {
  const repository = await visit.repository(request.path);
  const { maxExpandedBytes } = visit.site.limits;
  const limits = { maxExpandedBytes, maxRecordSize: maxExpandedBytes };
  const result = await repository.insertStream(await decodeStream(request.body, limits), {
    resumeTokens: request.resumeTokens.split(" ").filter(Boolean) as ByteString[],
    lockToken: request.lockToken,
    signal: visit.signal,
  });
  if (result.missingKeys.length === 0) return OK;
  const missingKeys = result.missingKeys.toSorted();
  const missing = byteStringOf(missingBasis.encode({ ...result, missingKeys }));
  return { status: "missing-basis", missing };
}

export const REPOSITORY_WRITES = handlers({
  async "Repository.lock_write"({ path, lockToken }, visit) {
    const { token } = await (await visit.repository(path)).lockWrite(lockToken);
    return { ...OK, lockToken: token };
  },
  async "Repository.unlock"({ path, lockToken = byteString("") }, visit) {
    await (await (await visit.repository(path)).lockWrite(lockToken)).release();
    return OK;
  },
  async "Repository.break_lock"({ path }, visit) {
    await (await visit.repository(path)).breakLock();
    return OK;
  },
  async "Repository.set_make_working_trees"({ path, makes }, visit) {
    await (await visit.repository(path)).setMakesWorkingTrees(makes);
    return OK;
  },

  "Repository.insert_stream": insertStream,
  "Repository.insert_stream_locked": insertStream,
  "Repository.insert_stream_1.19": insertStream,

  async "Repository.pack"(request, visit) {
    const named = linesBody.decode(request.body);
    const { cleanObsolete } = request;
    const options = {
      only: named.length > 0 ? named : undefined,
      cleanObsolete,
      signal: visit.signal,
    };
    await underLock(request, visit, (repository) => repository.pack(options));
    return OK;
  },
  async "PackRepository.autopack"({ path }, visit) {
    await (await visit.repository(path)).storage.autopack();
    return OK;
  },
  async "Repository.reconcile"(request, visit) {
    const counts = await underLock(request, visit, (repository, lockToken) =>
      repository.reconcile({ lockToken, signal: visit.signal }),
    );
    return { ...OK, body: reconcileBody.encode(counts) };
  },
});
