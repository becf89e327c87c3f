import { join } from "node:path";
import { LocalRepository, REPOSITORY_FORMATS } from "@souk/repository";
import { scratch } from "@souk/testing";
import { localTransport } from "@souk/transport";

export function newRepository(format = "2a"): Promise<LocalRepository> {
  const url = scratch();
  const transport = localTransport(join(url, "repository"));
  return LocalRepository.create(transport, REPOSITORY_FORMATS[format], { url });
}

/** A repository that brz has made. */
export function repositoryAt(url: string, format = "2a"): Promise<LocalRepository> {
  const transport = localTransport(join(url, ".bzr/repository"));
  return LocalRepository.open(transport, REPOSITORY_FORMATS[format], { url });
}
