import { memoryTransport } from "@souk/transport";
import { CommitBuilder, LocalRepository, REPOSITORY_FORMATS } from "../../src/index.ts";

export function memoryRepository(format = "2a", options = {}) {
  const root = memoryTransport();
  return LocalRepository.create(root.clone("repository"), REPOSITORY_FORMATS[format], {
    url: root.url,
    ...options,
  });
}

/** Commits the files, given as path and text, on top of the parents. */
export async function commit(repository, revisionId, parents, files = { file: `${revisionId}\n` }) {
  const builder = await CommitBuilder.start(repository, parents);
  for (const [path, text] of Object.entries(files)) await builder.writeFile(path, text);
  await builder.commit({ revisionId, committer: "a@example.com", message: "", timestamp: 0 });
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
