import { scratch } from "@souk/testing";
import { localTransport } from "@souk/transport";
import { describeRepository } from "../../src/contract/repository-suite.ts";
import { createControlDir } from "../../src/index.ts";

describeRepository(
  "a local repository",
  async (format) => ({
    repository: await (await createControlDir(localTransport(scratch()))).createRepository(format),
  }),
  [
    "2a",
    "development-subtree",
    "1.9-rich-root",
    "1.6",
    "pack-0.92",
    "pack-0.92-subtree",
    "rich-root",
    "knit",
  ],
);
